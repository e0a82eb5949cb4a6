using OpcSyncIndex;

return await CommandLine.RunAsync(args, Terminal.OfProcess, CancellationToken.None);
