using System.Runtime.Versioning;
using System.Security.AccessControl;
using System.Security.Principal;
using OpcSyncIndex.Ua.Certificates;

namespace OpcSyncIndex.Hosting;

/// <summary>
/// Who may use the Windows service's folder. ProgramData lets every user add folders and files, and a file's owner can
/// always change its access list, so whatever somebody else has put there first stays theirs.
/// </summary>
[SupportedOSPlatform("windows")]
internal static class WindowsFolder
{
    private const InheritanceFlags AllBelow = InheritanceFlags.ContainerInherit | InheritanceFlags.ObjectInherit;

    private static readonly SecurityIdentifier LocalSystem = new(WellKnownSidType.LocalSystemSid, null);
    private static readonly SecurityIdentifier Administrators = new(WellKnownSidType.BuiltinAdministratorsSid, null);
    private static readonly SecurityIdentifier LocalService = new(WellKnownSidType.LocalServiceSid, null);
    private static readonly SecurityIdentifier Service = new(PrivateFile.WindowsServiceSid);

    /// <summary>Makes the folder, or takes it over, for SYSTEM, administrators and the service alone.</summary>
    /// <exception cref="CommandException">Somebody who is no administrator was there first.</exception>
    public static void Secure(DirectoryInfo folder)
    {
        // If somebody makes it at this very moment, this does nothing and the check below refuses it.
        if (!folder.Exists)
            folder.Create(OwnAccess());
        folder.Refresh();
        RefuseIfPlanted(folder);
        if (folder.GetAccessControl().AreAccessRulesProtected)
            return;

        // An administrator has made it by hand, and so far any user could add to it. It is closed after a first check,
        // so that a second try is refused too, and checked again for what came in between.
        RefuseIfAnyPlanted(folder);
        folder.SetAccessControl(OwnAccess());
        RefuseIfAnyPlanted(folder);
    }

    /// <exception cref="CommandException">It is a link, or somebody else than an administrator owns it.</exception>
    public static void RefuseIfPlanted(FileSystemInfo entry)
    {
        if (IsLink(entry))
        {
            throw new CommandException(
                $"{entry.FullName} is a link, which any user could have made. Remove it. To keep the history on "
                + "another disk, set DataDirectory.");
        }

        var owner = OwnerOf(AccessOf(entry));
        using var self = WindowsIdentity.GetCurrent();
        if (owner != Administrators && owner != LocalSystem && owner != self.User)
        {
            throw new CommandException(
                $"{entry.FullName} belongs to {owner}, not to Administrators, so it may have been planted. Delete it. "
                + $"Or, if you vouch for all that is in it, run `takeown /A /F \"{entry.FullName}\"`.");
        }
    }

    /// <summary>Gives the service what LocalService has in a folder, since the first release ran as that.</summary>
    public static void TakeFromLocalService(DirectoryInfo folder)
    {
        if (!folder.Exists)
            return;
        HandOver(folder, withInherited: true);
        foreach (var entry in Below(folder).Where(entry => !IsLink(entry)))
            HandOver(entry, withInherited: false);
    }

    private static void RefuseIfAnyPlanted(DirectoryInfo folder)
    {
        foreach (var entry in Below(folder))
            RefuseIfPlanted(entry);
    }

    private static DirectorySecurity OwnAccess()
    {
        var access = new DirectorySecurity();
        access.SetOwner(Administrators);
        access.SetAccessRuleProtection(isProtected: true, preserveInheritance: false);
        Allow(LocalSystem, FileSystemRights.FullControl);
        Allow(Administrators, FileSystemRights.FullControl);
        Allow(Service, FileSystemRights.Modify);
        return access;

        void Allow(SecurityIdentifier account, FileSystemRights rights) =>
            access.AddAccessRule(new(account, rights, AllBelow, PropagationFlags.None, AccessControlType.Allow));
    }

    private static void HandOver(FileSystemInfo entry, bool withInherited)
    {
        var access = AccessOf(entry);
        var rules = access.GetAccessRules(includeExplicit: true, withInherited, typeof(SecurityIdentifier))
            .Cast<FileSystemAccessRule>()
            .Where(rule => rule.IdentityReference == LocalService && rule.AccessControlType == AccessControlType.Allow)
            .ToList();
        foreach (var rule in rules)
        {
            // An inherited rule can carry generic rights, which a new one must not name.
            var rights = rule.FileSystemRights & FileSystemRights.FullControl;
            if (rights == 0)
                continue;
            access.AddAccessRule(
                new(Service, rights, rule.InheritanceFlags, rule.PropagationFlags, AccessControlType.Allow));
        }

        if (rules.Count > 0)
            access.PurgeAccessRules(LocalService);
        if (OwnerOf(access) == LocalService)
            access.SetOwner(Administrators);

        // Only what has changed is written.
        if (entry is DirectoryInfo folder)
            folder.SetAccessControl((DirectorySecurity)access);
        else
            ((FileInfo)entry).SetAccessControl((FileSecurity)access);
    }

    /// <summary>Each folder comes before what is in it, and no link is followed.</summary>
    private static IEnumerable<FileSystemInfo> Below(DirectoryInfo folder)
    {
        foreach (var entry in folder.GetFileSystemInfos())
        {
            yield return entry;
            if (entry is not DirectoryInfo inner || IsLink(inner))
                continue;
            foreach (var below in Below(inner))
                yield return below;
        }
    }

    private static bool IsLink(FileSystemInfo entry) => entry.LinkTarget is not null;

    private static FileSystemSecurity AccessOf(FileSystemInfo entry) =>
        entry is DirectoryInfo folder ? folder.GetAccessControl() : ((FileInfo)entry).GetAccessControl();

    private static IdentityReference? OwnerOf(FileSystemSecurity access) => access.GetOwner(typeof(SecurityIdentifier));
}
