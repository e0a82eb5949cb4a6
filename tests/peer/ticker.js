// The baseline of the `server` benchmark: node ticker.js PORT TAGS PERIOD_MS FOLDER. It ends with its input.
const ua = require("node-opcua");

const [port, count, period] = process.argv.slice(2).map(Number);

async function main() {
  const manager = () => new ua.OPCUACertificateManager({ rootFolder: process.argv[5] });
  const server = new ua.OPCUAServer({ port, host: "127.0.0.1", hostname: "127.0.0.1", securityPolicies: [ua.SecurityPolicy.None], serverCertificateManager: manager(), userCertificateManager: manager() });
  await server.initialize();
  const space = server.engine.addressSpace;
  const tags = Array.from({ length: count }, (_, index) =>
    space.getOwnNamespace().addVariable({ organizedBy: space.rootFolder.objects, browseName: `Tag${index}`, nodeId: `s=Tag${index}`, dataType: "Double", minimumSamplingInterval: 0 }));
  let tick = 0;
  setInterval(() => {
    const [value, now] = [++tick + 0.5, new Date()];
    for (const tag of tags) tag.setValueFromSource({ dataType: ua.DataType.Double, value }, ua.StatusCodes.Good, now);
  }, period);
  await server.start();
  process.stdout.write("ready\n");
}

process.stdin.on("end", () => process.exit(0)).resume();
main();
