namespace Framewatch.Server;

/// <summary>The profile in force for each channel.</summary>
internal sealed class ChannelProfiles
{
    private readonly Profile profile = Profile.Default;

    /// <summary>Asked before every frame, from any thread, so it must be quick.</summary>
    public Profile For(string channel) => profile;
}
