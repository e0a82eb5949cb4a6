using OpcSyncIndex;
using OpcSyncIndex.Hosting;

if (WindowsService.IsThisProcess)
    return WindowsService.Run(args);
return await CommandLine.RunAsync(args, Terminal.OfProcess, CancellationToken.None);
