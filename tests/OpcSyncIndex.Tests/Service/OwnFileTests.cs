using OpcSyncIndex.History;
using OpcSyncIndex.Scada.Simulator;

namespace OpcSyncIndex.Tests.Service;

/// <summary>No command costs the service a file, and a file that was lost is missed.</summary>
public sealed class OwnFileTests : IDisposable
{
    private readonly Installation _site = new("opc.tcp://127.0.0.1:1", Grid.Names, ScadaSimulator.NodeOf, 1);

    private string History => _site.Folder["data/history.db"];

    public void Dispose() => _site.Dispose();

    [Theory]
    [InlineData("data/history.db", "export")]
    [InlineData("data/../data/history.db-wal", "export", "events")]
    [InlineData("config.json", "export")]
    [InlineData("data/users.json", "history", "backup")]
    [InlineData("certs/own/private/opcsyncindex.pem", "certs", "request")]
    [InlineData("another.db", "export")]
    public async Task A_command_writes_over_none_of_the_services_files(string target, params string[] command)
    {
        AddHistory();
        File.Copy(History, _site.Folder["another.db"]);
        await _site.CommandAsync("certs", "list");
        var before = Contents();
        var (status, _, error) = await _site.CommandAsync([.. command, "--out", _site.Folder[target]]);
        Assert.Equal(2, status);
        Assert.Contains("one of the service's own files", error);
        Assert.Equal(before, Contents());
    }

    [NeedsFact("sh")]
    public async Task A_link_hides_no_file_of_ours_and_leads_an_export_to_its_target()
    {
        AddHistory();
        Directory.CreateSymbolicLink(_site.Folder["alias"], _site.Folder.Path);
        Assert.Equal(2, (await _site.CommandAsync("export", "--out", _site.Folder["alias/config.json"])).Status);

        File.CreateSymbolicLink(_site.Folder["latest.csv"], _site.Folder.Write("week.csv", "old"));
        Assert.Equal(0, (await _site.CommandAsync("export", "--out", _site.Folder["latest.csv"])).Status);
        Assert.StartsWith("timestamp", await File.ReadAllTextAsync(_site.Folder["week.csv"]));
    }

    [Fact]
    public async Task A_failed_export_leaves_the_old_file()
    {
        var old = _site.Folder.Write("week.csv", "last week");
        Assert.Equal(1, (await _site.CommandAsync("export", "--out", old)).Status);
        Assert.Equal("last week", await File.ReadAllTextAsync(old));
        Assert.Equal([old], Directory.GetFiles(_site.Folder.Path, "*week*"));
    }

    [Fact]
    public void A_history_that_was_emptied_or_deleted_is_reported_once()
    {
        var log = new LogBook();
        Open();
        Open();
        Assert.Equal(0, log.Count("The history file"));

        File.WriteAllBytes(History, []);
        Open();
        File.Delete(History);
        Open();
        Open();
        Assert.Equal((1, 1), (log.Count("history.db is empty"), log.Count("history.db is missing")));

        void Open() => Archive.Open(new(_site.Folder["data"]), TimeProvider.System, log).Dispose();
    }

    [NeedsFact("sh")]
    public async Task A_stop_during_the_start_is_a_clean_stop()
    {
        await _site.StartAsync(until: "Made the application certificate");
        await _site.StopAsync();
        Assert.DoesNotContain("   at ", _site.Log);
    }

    private void AddHistory()
    {
        Directory.CreateDirectory(_site.Folder["data"]);
        File.Copy(Repository.PathOf("tests/OpcSyncIndex.Tests/Formats/history-1.db"), History);
    }

    /// <summary>Reading a history leaves the two files of its log beside it.</summary>
    private Dictionary<string, string> Contents() => Directory
        .GetFiles(_site.Folder.Path, "*", SearchOption.AllDirectories)
        .Where(file => new FileInfo(file).Length > 0 && !file.EndsWith("-shm", StringComparison.Ordinal))
        .ToDictionary(file => file, file => Convert.ToBase64String(File.ReadAllBytes(file)));
}
