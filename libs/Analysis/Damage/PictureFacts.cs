namespace Framewatch.Analysis;

/// <summary>
/// All that the frame model needs of a picture beside its seams, so that a fit can replay it without the pixels.
/// </summary>
internal readonly record struct PictureFacts(
    int Width, int Height, int Fields, Bars Bars, bool HasPrevious, TimeSpan Duration, MeanSteps Steps,
    float Motion, float Likeness, float MovingShare, float GroundShare)
{
    public static PictureFacts Of(FrameWork work, TimeSpan duration)
    {
        var (steps, scene) = (MeanSteps.Of(work.Pass<SeamPass>().Sites, work), work.Pass<ScenePass>().Cues);
        return new(
            work.Width, work.Height, work.Picture.Fields, work.Region.Bars, work.HasPrevious, duration, steps,
            scene.Motion, scene.Likeness, scene.MovingShare, scene.GroundShare);
    }

    /// <summary>Whole windows across the picture area.</summary>
    public int Windows => (Width - Bars.Left - Bars.Right) / Region.WindowWidth;
}

/// <summary>The mean sums of a site in the picture area. Coarse coding shows as larger steps on every block's border.</summary>
internal readonly record struct MeanSteps(float All, float OnMacroblocks, float BetweenBlocks, float Change, float Texture)
{
    public static unsafe MeanSteps Of(SiteMap sites, FrameWork work)
    {
        const int Side = Region.CellSide;
        var bars = work.Region.Bars;
        int macroblocks = 0, blocks = 0, rows = 0;
        for (var y = Kernel.RoundUp(bars.Top + Side / 2, Side); y + Side <= work.Height - bars.Bottom; y += Side, rows++)
        {
            macroblocks += sites.RowMean(y)[Site.Step];
            blocks += sites.RowMean(y + Side / 2)[Site.Step];
        }

        rows = Math.Max(1, rows);
        var sums = sites.PictureMean;
        return new(sums[Site.Step], (float)macroblocks / rows, (float)blocks / rows, sums[Site.Change], sums[Site.Texture]);
    }
}
