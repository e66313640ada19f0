using System.Globalization;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Cluster;

/// <summary>
/// Where Orleans keeps its membership. Its own provider for PostgreSQL ships no SQL; with this one the tables come and change
/// with the other migrations. Every change raises the one version, so that is the only tag that has to be checked.
/// </summary>
internal sealed class MembershipTable(Database database, TimeProvider time) : IMembershipTable
{
    private const string RowTag = "row";

    public Task InitializeMembershipTable(bool tryInitTableVersion) => Task.CompletedTask;

    public Task DeleteMembershipTableEntries(string clusterId) =>
        database.WriteAsync(db => db.Set<MemberRow>().ExecuteDeleteAsync(), default);

    public Task CleanupDefunctSiloEntries(DateTimeOffset beforeDate) => database.WriteAsync(
        db => db.Set<MemberRow>()
            .Where(row => row.Status == SiloStatus.Dead && row.AliveAt < beforeDate && row.ChangedAt < beforeDate)
            .ExecuteDeleteAsync(),
        default);

    public Task<MembershipTableData> ReadRow(SiloAddress key) => ReadAsync(row => row.Address == key.ToParsableString());

    public Task<MembershipTableData> ReadAll() => ReadAsync(_ => true);

    public Task<bool> InsertRow(MembershipEntry entry, TableVersion tableVersion) => SaveAsync(entry, tableVersion, isNew: true);

    public Task<bool> UpdateRow(MembershipEntry entry, string etag, TableVersion tableVersion) =>
        SaveAsync(entry, tableVersion, isNew: false);

    public Task UpdateIAmAlive(MembershipEntry entry)
    {
        var (address, alive) = (entry.SiloAddress.ToParsableString(), Utc(entry.IAmAliveTime));
        return database.WriteAsync(
            db => db.Set<MemberRow>().Where(row => row.Address == address)
                .ExecuteUpdateAsync(set => set.SetProperty(row => row.AliveAt, alive)),
            default);
    }

    private static DateTimeOffset Utc(DateTime time) => new(time.Ticks, TimeSpan.Zero);

    private static MembershipEntry ToEntry(MemberRow row) => new()
    {
        SiloAddress = SiloAddress.FromParsableString(row.Address),
        SiloName = row.Name,
        HostName = row.Host,
        Status = row.Status,
        StartTime = row.StartedAt.UtcDateTime,
        IAmAliveTime = row.AliveAt.UtcDateTime,
        SuspectTimes =
        [
            .. row.Suspicions.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split(' ')).Select(vote =>
                Tuple.Create(
                    SiloAddress.FromParsableString(vote[0]),
                    new DateTime(long.Parse(vote[1], CultureInfo.InvariantCulture), DateTimeKind.Utc))),
        ],
    };

    /// <summary>One statement, so that the members and the version belong together.</summary>
    private async Task<MembershipTableData> ReadAsync(Func<MemberRow, bool> wanted)
    {
        await using var db = database.Read();
        var cluster = await db.Set<ClusterRow>().Select(row => new { row.Version, row.Members }).SingleAsync();
        return new MembershipTableData(
            [.. cluster.Members.Where(wanted).Select(row => Tuple.Create(ToEntry(row), RowTag))],
            new TableVersion(cluster.Version, $"{cluster.Version}"));
    }

    private Task<bool> SaveAsync(MembershipEntry entry, TableVersion version, bool isNew) => database.WriteAsync(
        async db =>
        {
            var address = entry.SiloAddress.ToParsableString();
            var expected = int.Parse(version.VersionEtag, CultureInfo.InvariantCulture);
            var row = await db.Set<MemberRow>().FindAsync(address);
            if ((row is null) != isNew || await db.Set<ClusterRow>().Where(cluster => cluster.Version == expected)
                .ExecuteUpdateAsync(set => set.SetProperty(cluster => cluster.Version, version.Version)) == 0)
            {
                return false;
            }

            row ??= db.Add(
                new MemberRow { Address = address, Name = entry.SiloName ?? "", Host = entry.HostName ?? "", Suspicions = "" })
                .Entity;
            row.Status = entry.Status;
            row.StartedAt = Utc(entry.StartTime);
            row.ChangedAt = time.GetUtcNow();
            if (Utc(entry.IAmAliveTime) > row.AliveAt)
            {
                row.AliveAt = Utc(entry.IAmAliveTime);
            }

            row.Suspicions = string.Join(
                '\n', (entry.SuspectTimes ?? []).Select(vote => $"{vote.Item1.ToParsableString()} {vote.Item2.Ticks}"));
            return true;
        },
        default);
}
