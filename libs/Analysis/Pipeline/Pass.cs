namespace Framewatch.Analysis;

/// <summary>
/// A pass over the pixels, whose results detectors read. It sees only a picture and the one before, and keeps nothing from
/// frame to frame, so frames can be processed side by side. Its buffers are made once, for one picture size.
/// </summary>
internal abstract class Pass(FrameWork work)
{
    protected FrameWork Work => work;

    /// <summary>Processes one stripe, perhaps beside others. It writes only what belongs to that stripe.</summary>
    public virtual void Run(Stripe stripe)
    {
    }

    /// <summary>
    /// Runs when every pass has run on every stripe, one pass at a time. It is for further long steps, which it shares out
    /// with <see cref="FrameWork.ForStripes"/>.
    /// </summary>
    public virtual void Refine()
    {
    }

    /// <summary>Runs last, perhaps beside other passes' finishing.</summary>
    public virtual void Finish()
    {
    }
}

/// <summary>A pass that detectors can ask for by its type.</summary>
internal interface IPass<TSelf>
    where TSelf : Pass, IPass<TSelf>
{
    static abstract TSelf Create(FrameWork work);
}
