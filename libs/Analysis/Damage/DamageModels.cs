namespace Framewatch.Analysis;

/// <summary>
/// The fitted models of transmission damage, in the order in which they run. <c>tools/fit-damage</c> makes them.
/// </summary>
/// <param name="Screen">A small model that rules out most sites cheaply. Those that score 0 or more go on.</param>
/// <param name="Seams">Gives the log-odds that damage made a site.</param>
/// <param name="Frames">Gives the log-odds that a frame is damaged, from all its seams and the recent past.</param>
internal sealed record DamageModels(Network Screen, Network Seams, Network Frames)
{
    private static readonly Lazy<DamageModels> Embedded = new(() =>
        new(Network.Embedded("screen.model"), Network.Embedded("seams.model"), Network.Embedded("frames.model")));

    public static DamageModels Of(FrameWork work) => work.Options.DamageModels ?? Embedded.Value;
}
