using OpcSyncIndex.Engine.Users;

namespace OpcSyncIndex.Engine.Tests.Users;

public sealed class UserStoreTests
{
    [Fact]
    public void A_file_that_could_not_be_read_counts_as_soon_as_it_can()
    {
        using var folder = new TempFolder();
        var log = new LogBook();
        var file = folder.Write("users.json", """{ "Version": 1, "Users": [{ "Name": "ana", "Role": "Operator", "Certificate": "AQ==" }] }""");
        var users = new UserStore(folder.Path, log);
        using (File.Open(file, FileMode.Open, FileAccess.Read, FileShare.None))
            Assert.Equal([Role.None, Role.None], [users.RoleOf("ana"), users.RoleOf("ana")]);

        Assert.Equal(Role.Operator, users.RoleOf("ana"));
        Assert.Equal(1, log.Count("No user can sign in"));
    }
}
