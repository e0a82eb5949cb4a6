namespace OpcSyncIndex.Engine.Users;

/// <summary>A change to the users that the rules do not allow. The message has the remedy.</summary>
public sealed class UserException(string message) : Exception(message);

/// <summary>Changes the users, within the rules for names, passwords and certificates.</summary>
/// <param name="writePrivately">Replaces a file with one that only the service's account can read.</param>
public sealed class UserEditor(UserStore store, Action<string, byte[]> writePrivately)
{
    private const int MostUsers = 1000;
    private const int LongestName = 100;
    private const int ShortestPassword = 8;
    private const int LongestPassword = 256;

    public static StoredUser WithPassword(StoredUser user, string password)
    {
        if (password.Length is < ShortestPassword or > LongestPassword)
            throw new UserException($"A password has {ShortestPassword} to {LongestPassword} characters.");
        return user with { Password = PasswordHash.Of(password), Certificate = null };
    }

    /// <param name="isNew">Whether there must be no such user yet, or must be one.</param>
    /// <param name="change">Gives what the user becomes; null to remove them.</param>
    /// <returns>What the user has become.</returns>
    public StoredUser? Change(string name, bool isNew, Func<StoredUser, StoredUser?> change)
    {
        CheckName(name);
        var user = store.Read().FirstOrDefault(user => user.Name == name);
        if (isNew && user is not null)
            throw new UserException($"There is a user '{name}' already. `users password` and `users role` change one.");
        if (!isNew && user is null)
            throw new UserException($"There is no user '{name}'. `users list` shows them.");
        var changed = change(user ?? new StoredUser(name, Role.Viewer));

        // Read again, because typing a password takes long enough for somebody else to change the file.
        var users = store.Read().Where(other => other.Name != name).ToList();
        if (changed?.Certificate is { } der && users.Find(other => der.SequenceEqual(other.Certificate)) is { } owner)
            throw new UserException($"That certificate is already the one of user '{owner.Name}'.");
        if (isNew && users.Count >= MostUsers)
            throw new UserException($"The limit of {MostUsers} users is reached. Remove one first.");
        if (changed is not null)
            users.Add(changed);
        writePrivately(store.File, UserStore.ToBytes([.. users.OrderBy(other => other.Name, StringComparer.Ordinal)]));
        return changed;
    }

    private static void CheckName(string name)
    {
        var isPrintable = name.Length is > 0 and <= LongestName && !name.Any(char.IsControl) && name.Trim() == name;
        if (!isPrintable || name.Equals("Anonymous", StringComparison.OrdinalIgnoreCase))
        {
            throw new UserException(
                $"A user's name has 1 to {LongestName} printable characters, and is not Anonymous.");
        }
    }
}
