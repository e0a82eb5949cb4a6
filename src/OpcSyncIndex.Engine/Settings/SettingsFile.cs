using System.Collections;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace OpcSyncIndex.Engine.Settings;

/// <summary>Reads a configuration: JSON with comments, then overrides from the environment.</summary>
public sealed partial class SettingsFile(IAddressSyntax addresses)
{
    public const string EnvironmentPrefix = "OPCSYNCINDEX_";
    public const int MaxLength = 32 << 20;

    private static readonly JsonDocumentOptions Lenient =
        new() { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true };

    /// <exception cref="SettingsException">With every fault that was found.</exception>
    public ServiceSettings Load(string path)
    {
        var variables = Environment.GetEnvironmentVariables().Cast<DictionaryEntry>();
        return Load(path, variables.ToDictionary(entry => (string)entry.Key, entry => (string?)entry.Value ?? ""));
    }

    /// <inheritdoc cref="Load(string)"/>
    public ServiceSettings Load(string path, IReadOnlyDictionary<string, string> environment) =>
        Parse(ReadText(path), path, environment);

    /// <summary>Reads text as if it were the file at <paramref name="path"/>.</summary>
    public ServiceSettings Parse(string text, string path, IReadOnlyDictionary<string, string> environment)
    {
        var faults = new List<SettingFault>();
        var root = ParseJson(text, path);
        foreach (var (variable, value) in environment.OrderBy(entry => IsPrefixed(entry.Key)))
        {
            if (KeysOf(variable) is { } keys)
                root.Override(keys, value, variable);
        }

        var fullPath = Path.GetFullPath(path);
        var settings =
            new SettingsBinder(Path.GetDirectoryName(fullPath)!, faults).Bind(root) with { FilePath = fullPath };

        // A value that could not be read has been reported; what its stand-in breaks is no news.
        var reported = faults.Select(fault => fault.Key).ToHashSet();
        foreach (var fault in SettingsRules.Check(settings, addresses))
        {
            var parent = fault.Key[..Math.Max(0, fault.Key.LastIndexOf('.'))];
            if (!reported.Contains(fault.Key) && !reported.Contains(parent))
                faults.Add(fault);
        }

        return faults.Count == 0 ? settings : throw new SettingsException(path, faults);
    }

    private static string ReadText(string path)
    {
        try
        {
            if (!File.Exists(path))
                throw Unreadable(path, "there is no such file. `opcsyncindex init` writes one.");
            using var reader = new StreamReader(
                path, new UTF8Encoding(false, throwOnInvalidBytes: true), detectEncodingFromByteOrderMarks: true);
            var text = new StringBuilder();
            Span<char> block = stackalloc char[4096];
            for (int count; (count = reader.Read(block)) > 0;)
            {
                if (text.Append(block[..count]).Length > MaxLength)
                    throw Unreadable(path, $"the file is longer than the limit of {MaxLength} characters.");
            }

            return text.ToString();
        }
        catch (DecoderFallbackException)
        {
            throw Unreadable(path, "the file is not UTF-8. Save it again in that encoding.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Unreadable(path, error.Message);
        }
    }

    private static SettingEntry ParseJson(string text, string path)
    {
        try
        {
            using var document = JsonDocument.Parse(text, Lenient);
            return document.RootElement.ValueKind == JsonValueKind.Object
                ? SettingEntry.From(document.RootElement)
                : throw Unreadable(path, "a configuration is one JSON object, in { and }.");
        }
        catch (JsonException error)
        {
            if (string.IsNullOrWhiteSpace(text))
                throw Unreadable(path, "the file is empty.");

            // The parser quotes the text at fault, which may be a password.
            var remedy = error.Message.Contains("escapable", StringComparison.Ordinal)
                ? @"Write each \ in a path as \\ or as /."
                : "Look for a missing comma, quotation mark or bracket there or just before.";
            var place = $"line {error.LineNumber + 1}, column {error.BytePositionInLine + 1}";
            throw Unreadable(path, $"{place} is not valid JSON. {remedy}");
        }
        catch (InvalidOperationException)
        {
            throw Unreadable(path, @"a \u escape is half of a character.");
        }
    }

    private static bool IsPrefixed(string variable) =>
        variable.StartsWith(EnvironmentPrefix, StringComparison.OrdinalIgnoreCase);

    /// <summary>The keys that a variable spells out; null if it is none of our business.</summary>
    private static string[]? KeysOf(string variable)
    {
        var keys = Separator().Split(IsPrefixed(variable) ? variable[EnvironmentPrefix.Length..] : variable);

        // With our prefix and one of our sections it is meant for us, and a slip after that deserves an error.
        if (IsPrefixed(variable))
            return SettingKey.Find(typeof(ServiceSettings), keys[0]) is null ? null : keys;
        Type? type = typeof(ServiceSettings);
        foreach (var key in keys.TakeWhile(_ => type is not null))
            type = TypeBelow(type!, key);
        if (type is null || SettingKey.IsSection(type) || SettingKey.ItemTypeOf(type) is not null)
            return null;

        // Other programs use LOGLEVEL, so a lone word counts only as we spell it.
        return keys.Length > 1 || SettingKey.Find(typeof(ServiceSettings), variable)!.Name == variable ? keys : null;
    }

    private static Type? TypeBelow(Type type, string key)
    {
        if (SettingKey.IsSection(type))
            return SettingKey.Find(type, key)?.Type;
        return ushort.TryParse(key, out _) ? SettingKey.ItemTypeOf(type) : null;
    }

    private static SettingsException Unreadable(string path, string message) => new(path, [new("", message)]);

    [GeneratedRegex("__|:")]
    private static partial Regex Separator();
}
