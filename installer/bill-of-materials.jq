# Makes a CycloneDX 1.6 bill of materials, for list-dependencies.
# The input describes each package. $deps is the build's deps.json, and $embedded lists what that does not know of.

def purl: "pkg:nuget/" + (ltrimstr("runtimepack.") | sub("/"; "@"));

$deps[0] as $build
| $build.targets[$build.runtimeTarget.name] as $parts
| ($build.libraries | map_values(.type == "project")) as $is_ours
| ($parts | keys[] | select(startswith("opcsyncindex/")) | ltrimstr("opcsyncindex/")) as $version
| def needs: $parts[.].dependencies // {} | to_entries[] | "\(.key)/\(.value)" | select(in($parts) and ($is_ours[.] | not)) | purl;
{
  bomFormat: "CycloneDX",
  specVersion: "1.6",
  version: 1,
  metadata: {
    timestamp: ($time | todate),
    authors: [{name: "The OpcSyncIndex authors"}],
    component: {
      type: "application",
      "bom-ref": "opcsyncindex",
      name: "OpcSyncIndex",
      version: $version,
      licenses: [{license: {id: "MIT"}}],
      properties: [{name: "opcsyncindex:target", value: $build.runtimeTarget.name}]
    }
  },
  components: (map(
    ("\(.name)/\(.version)" | purl) as $purl
    | {
      type: (if .name | test("App[.]Runtime") then "framework" else "library" end),
      "bom-ref": $purl,
      purl: $purl,
      name,
      version,
      supplier: {name: .authors},
      licenses: [{license: {id: .licence}}]
    } + if .copyright == "" then {} else {copyright} end
  ) + $embedded[0]),
  dependencies: (
    [{ref: "opcsyncindex", dependsOn: ([($parts | keys[] | select($is_ours[.]) | needs), $embedded[0][]."bom-ref"] | unique)}]
    + [$parts | keys[] | select($is_ours[.] | not) | {ref: purl, dependsOn: [needs]}]
  )
}
