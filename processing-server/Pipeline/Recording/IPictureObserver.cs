using Framewatch.Frames;
using Framewatch.Server.Model;

namespace Framewatch.Server.Pipeline;

/// <summary>Sees every analysed picture. It runs in the channel's loop, so it must not block.</summary>
internal interface IPictureObserver
{
    /// <summary>The picture is valid during the call; retain it to keep it longer.</summary>
    void Observe(string channel, Frame picture, MeasuredFrame measured);
}
