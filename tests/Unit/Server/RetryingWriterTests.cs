using Framewatch.Server.Storage;
using Microsoft.Data.Sqlite;

namespace Framewatch.UnitTests.Server;

public sealed class RetryingWriterTests : StorageRig
{
    [Fact]
    public async Task Pauses_double_up_to_two_seconds_and_the_first_error_shows_until_the_write_is_stored()
    {
        var tries = 0;
        var writing = Get<RetryingWriter>().RetryAsync(
            () => ++tries <= 7 ? throw new TimeoutException($"failure {tries}") : Task.CompletedTask, default);

        foreach (var milliseconds in new[] { 100, 200, 400, 800, 1600, 2000, 2000 })
        {
            var pause = await Clock.NextWaitAsync();
            Assert.Equal(milliseconds, pause.TotalMilliseconds);
            Assert.Equal("failure 1", Get<DatabaseHealth>().Problem);
            Clock.Advance(pause);
        }

        await writing.WaitAsync(Limit);
        Assert.Equal(8, tries);
        Assert.Null(Get<DatabaseHealth>().Problem);
    }

    [Fact]
    public async Task Refused_data_and_bugs_are_not_tried_again()
    {
        const int Constraint = 19;
        Task FailAsync(Exception error) => Get<RetryingWriter>().RetryAsync(() => throw error, default).WaitAsync(Limit);

        await Assert.ThrowsAsync<SqliteException>(() => FailAsync(new SqliteException("refused", Constraint)));
        await Assert.ThrowsAsync<InvalidOperationException>(() => FailAsync(new InvalidOperationException()));
        Assert.Null(Get<DatabaseHealth>().Problem);
    }

    [Fact]
    public async Task A_write_that_is_cancelled_no_longer_counts_as_a_problem()
    {
        using var cancel = new CancellationTokenSource();
        var writing = Get<RetryingWriter>().RetryAsync(() => throw new TimeoutException("away"), cancel.Token);
        Assert.Equal("away", Get<DatabaseHealth>().Problem);

        await cancel.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => writing.WaitAsync(Limit));
        Assert.Null(Get<DatabaseHealth>().Problem);
    }
}
