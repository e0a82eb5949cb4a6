using Spectre.Console;

namespace OpcSyncIndex.Commands;

internal static class ProgressBar
{
    /// <summary>
    /// Runs the work, which reports the fraction done. The bar shows on a terminal only, and has no end until the
    /// first report.
    /// </summary>
    public static void Show(Terminal terminal, string title, Action<Action<double>> work)
    {
        if (!terminal.IsInteractive)
        {
            work(_ => { });
            return;
        }

        var console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(terminal.Error),
            Interactive = InteractionSupport.Yes,
        });
        ProgressColumn[] columns =
            [new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new ElapsedTimeColumn()];
        console.Progress().AutoClear(true)
            .Columns(columns)
            .Start(context =>
            {
                var task = context.AddTask(title, maxValue: 1).IsIndeterminate();
                work(done => task.IsIndeterminate(false).Value(done));
            });
    }
}
