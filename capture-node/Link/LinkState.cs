namespace Framewatch.Node;

internal enum LinkState
{
    Down,
    Connected,

    /// <summary>No server has room for the channel.</summary>
    Refused,

    /// <summary>
    /// Another node is sending the channel. Nothing is spooled, since it would later be stored on top of that node's results.
    /// </summary>
    Duplicate,
}

internal static class LinkStates
{
    /// <summary>The cause of the gap if frames find no room in this state.</summary>
    public static GapCause ToCause(this LinkState state) => state switch
    {
        LinkState.Down => GapCause.ServerUnreachable,
        LinkState.Connected => GapCause.Backlog,
        _ => GapCause.Refused,
    };
}
