namespace Framewatch.Analysis;

/// <summary>The name that 0.3.0 gave <see cref="KernelWarmUp"/>, kept for programs that use it.</summary>
public static class Rehearsal
{
    /// <inheritdoc cref="KernelWarmUp.Start"/>
    public static void Start(StripePool pool, AnalysisOptions options) => KernelWarmUp.Start(pool, options);
}
