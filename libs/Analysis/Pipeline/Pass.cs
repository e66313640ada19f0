namespace Framewatch.Analysis;

/// <summary>
/// Pixel work that one or more detectors draw on. It sees only a picture and the one before, and keeps nothing from
/// frame to frame, so frames can be scanned side by side. Its buffers are made once, for one picture size.
/// </summary>
internal abstract class Scan(FrameWork work)
{
    protected FrameWork Work => work;

    /// <summary>Scans one stripe, perhaps beside others. It writes only what belongs to that stripe.</summary>
    public virtual void Run(Stripe stripe)
    {
    }

    /// <summary>
    /// Runs when every scan has run on every stripe, one scan at a time. It is for further long passes, which it shares out
    /// with <see cref="FrameWork.ForStripes"/>.
    /// </summary>
    public virtual void Refine()
    {
    }

    /// <summary>Runs last, perhaps beside other scans' finishing.</summary>
    public virtual void Finish()
    {
    }
}

/// <summary>A scan that detectors can ask for by its type.</summary>
internal interface IScan<TSelf>
    where TSelf : Scan, IScan<TSelf>
{
    static abstract TSelf Create(FrameWork work);
}
