using System.Text.Json;
using Framewatch.Server.Model;
using Framewatch.Server.Storage;
using Framewatch.Testing;

namespace Framewatch.Server.Features;

/// <summary>Reads runs, and stores each one's verdict once.</summary>
internal sealed class TestRunStore(Database database)
{
    /// <summary>Whether the text can be the id of a run or a mark.</summary>
    public static bool IsId(string id) => id.Length <= 32 && id.All(char.IsAsciiHexDigitLower);

    public static string NewId() => System.Security.Cryptography.RandomNumberGenerator.GetHexString(16, lowercase: true);

    /// <exception cref="Refusal">There is no such run.</exception>
    public async Task<TestRunRow> GetRowAsync(string id, CancellationToken cancel)
    {
        await using var db = database.Read();
        var row = IsId(id)
            ? await db.Set<TestRunRow>().Include(run => run.Tags).SingleOrDefaultAsync(run => run.Id == id, cancel)
            : null;
        return row ?? throw Refusal.NotFound($"There is no test run '{id}'; GET /api/v1/test-runs lists them.");
    }

    /// <exception cref="Refusal">There is no such run, or it has no verdict yet.</exception>
    public async Task<TestRunRow> GetJudgedAsync(string id, CancellationToken cancel) =>
        await GetRowAsync(id, cancel) is { Verdict: not null } row
            ? row
            : throw Refusal.Conflict("The run has no verdict yet; wait for it, or stop it.");

    public async Task<TestRun> DescribeAsync(TestRunRow row, CancellationToken cancel) => row.Verdict is null
        ? row.ToView() with { SpecificationYaml = row.SpecificationYaml }
        : row.ToView() with
        {
            SpecificationYaml = row.SpecificationYaml,
            Findings = await ReadAsync<Findings>(row.Id, TestFileRow.Findings, cancel),
            Pictures = await ReadAsync<List<RunPicture>>(row.Id, TestFileRow.Pictures, cancel) ?? [],
        };

    public async Task<byte[]?> ReadAsync(string id, string file, CancellationToken cancel)
    {
        await using var db = database.Read();
        return await db.Set<TestFileRow>().Where(row => row.RunId == id && row.Name == file).Select(row => row.Content)
            .SingleOrDefaultAsync(cancel);
    }

    public async Task<T?> ReadAsync<T>(string id, string file, CancellationToken cancel)
        where T : class =>
        await ReadAsync(id, file, cancel) is { } json ? JsonSerializer.Deserialize<T>(json, ApiJson.Options) : null;

    /// <summary>Does nothing if the run has a verdict already, as when another server was quicker.</summary>
    public Task ConcludeAsync(
        string id, Findings findings, IEnumerable<(string Name, byte[] Content)> files, CancellationToken cancel)
    {
        var (mean, max) = (findings.Box?.PlmsMean, findings.Box?.PlmsMax);
        return database.WriteAsync(
            async db =>
            {
                var concluded = await db.Set<TestRunRow>().Where(run => run.Id == id && run.Verdict == null).ExecuteUpdateAsync(
                    set => set.SetProperty(run => run.Verdict, findings.Verdict).SetProperty(run => run.Summary, findings.Summary)
                        .SetProperty(run => run.PlmsMean, mean).SetProperty(run => run.PlmsMax, max),
                    cancel);
                if (concluded > 0)
                {
                    await TestFileRow.Samples(db, id).ExecuteDeleteAsync(cancel);
                    db.AddRange(files.Append((Name: TestFileRow.Findings, Content: TestFileRow.Json(findings)))
                        .Select(file => new TestFileRow { RunId = id, Name = file.Name, Content = file.Content }));
                }
            },
            cancel);
    }
}
