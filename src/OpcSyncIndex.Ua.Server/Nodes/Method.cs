namespace OpcSyncIndex.Ua.Server;

/// <summary>Who calls a method or writes a value.</summary>
public sealed class Caller
{
    internal Caller(Session session, RequestHeader header)
    {
        Session = session;
        AuditEntryId = header.AuditEntryId;
    }

    public string UserName => Session.User.Name;

    internal Session Session { get; }

    internal string? AuditEntryId { get; }
}

/// <summary>Runs outside the address space's lock, with arguments that match the method's InputArguments.</summary>
public delegate ValueTask<CallMethodResult> MethodHandler(Caller caller, Variant[] arguments);

/// <summary>Part 3, 5.7.</summary>
public sealed class Method : Node
{
    internal Method(AddressSpace space, NodeId id, QualifiedName browseName)
        : base(space, id, NodeClass.Method, browseName)
    {
    }

    public MethodHandler? Handler { get; set; }

    /// <summary>
    /// The method only concerns the caller's own subscriptions: a Viewer may call it, on any object, and it is not
    /// audited.
    /// </summary>
    internal bool IsSessionLocal { get; private set; }

    /// <summary>The types' methods that this one is the instance of. A client may name any in its place.</summary>
    internal IReadOnlyList<Node> Declarations { get; set; } = [];

    internal void HandleLocally(Func<Session, Variant[], Variant[]> handler)
    {
        IsSessionLocal = true;
        Handler = (caller, arguments) =>
        {
            lock (Space.Gate)
                return new(new CallMethodResult { OutputArguments = handler(caller.Session, arguments) });
        };
    }
}
