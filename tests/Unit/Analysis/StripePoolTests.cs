using Framewatch.Analysis;

namespace Framewatch.UnitTests.Analysis;

public sealed class StripePoolTests
{
    [Fact]
    public async Task Every_stripe_of_every_job_runs_once()
    {
        using var pool = new StripePool(4);
        var counts = new int[200 * 17];
        await Task.WhenAll(Enumerable.Range(0, 200)
            .Select(job => pool.RunAsync(17, stripe => Interlocked.Increment(ref counts[job * 17 + stripe]))));
        Assert.All(counts, count => Assert.Equal(1, count));
    }

    [Fact]
    public async Task Idle_workers_share_one_jobs_stripes()
    {
        using var pool = new StripePool(3);
        using var together = new Barrier(3);
        await pool.RunAsync(3, _ => Assert.True(together.SignalAndWait(TimeSpan.FromSeconds(60))));
    }

    [Fact]
    public async Task A_failing_stripe_fails_its_job_and_no_other()
    {
        using var pool = new StripePool(2);
        await Assert.ThrowsAsync<InvalidDataException>(() =>
            pool.RunAsync(8, stripe => _ = stripe == 5 ? throw new InvalidDataException() : 0));
        var ran = 0;
        await pool.RunAsync(8, _ => Interlocked.Increment(ref ran));
        Assert.Equal(8, ran);
    }
}
