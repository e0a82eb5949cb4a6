using System.CommandLine;

namespace OpcSyncIndex.Commands;

internal static class OptionKinds
{
    public static Option<string> Text(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description };

    public static Option<string[]> Pairs(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description };

    public static Option<T?> Choice<T>(string name, string description) where T : struct, Enum
    {
        var choices = string.Join('|', Enum.GetNames<T>()).ToLowerInvariant();
        return new(name)
        {
            Description = description,
            HelpName = choices,
            CustomParser = result =>
            {
                var word = result.Tokens[0].Value;
                if (word.All(char.IsLetter) && Enum.TryParse<T>(word, ignoreCase: true, out var choice))
                    return choice;
                result.AddError($"{name} takes one of {choices}, not '{word}'.");
                return null;
            },
        };
    }
}
