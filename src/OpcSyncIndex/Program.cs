using OpcSyncIndex;
using OpcSyncIndex.Hosting;

return WindowsService.IsThisProcess ? WindowsService.Run(args) : await CommandLine.RunAsync(args, Terminal.OfProcess, CancellationToken.None);
