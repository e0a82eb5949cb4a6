using System.CommandLine;
using OpcSyncIndex.Commands;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Engine.Users;
using OpcSyncIndex.History;
using OpcSyncIndex.Recordings;

namespace OpcSyncIndex;

internal static class CommandLine
{
    public static async Task<int> RunAsync(string[] arguments, Terminal terminal, CancellationToken cancellation)
    {
        var root = new RootCommand("Detects data centers that swing in step, from the active-power tags of a SCADA server.")
        {
            DemoCommand.Create(terminal),
            RunCommand.Create(terminal),
            AnalyzeCommand.Create(terminal),
            BrowseCommand.Create(terminal),
            InitCommand.Create(terminal),
            CheckCommand.Create(terminal),
            CertsCommand.Create(terminal),
            UsersCommand.Create(terminal),
            EvaluateCommand.Create(terminal),
            SimulateCommand.Create(terminal),
            ExportCommand.Create(terminal),
            HistoryCommand.Create(terminal),
        };
        if (OperatingSystem.IsWindows())
            root.Add(SecureFolderCommand.Create());

        var parsed = root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        var invocation = new InvocationConfiguration
        {
            Output = parsed.Errors.Count == 0 ? terminal.Out : terminal.Error,
            Error = terminal.Error,
            EnableDefaultExceptionHandler = false,
            ProcessTerminationTimeout = TimeSpan.FromSeconds(30),
        };
        try
        {
            var status = await parsed.InvokeAsync(invocation, cancellation);
            return parsed.Errors.Count == 0 || status == ExitStatus.Done ? status : ExitStatus.Mistake;
        }
        catch (Exception error)
        {
            var (status, message) = Explain(error);
            await terminal.Error.WriteLineAsync($"error: {message}");
            return status;
        }
    }

    private static (int Status, string Message) Explain(Exception error) => error switch
    {
        CommandException known => (known.Status, known.Message),
        RecordingException or SettingsException or UserException or HistoryRefusedException =>
            (ExitStatus.Mistake, error.Message),
        OperationCanceledException => (ExitStatus.Failed, "Interrupted."),
        IOException or InvalidDataException or UnauthorizedAccessException => (ExitStatus.Failed, error.Message),
        _ => (ExitStatus.Failed, $"This is a fault in OpcSyncIndex; please report it.{Environment.NewLine}{error}"),
    };
}
