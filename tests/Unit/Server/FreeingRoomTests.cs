using Framewatch.Server.Storage;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;

namespace Framewatch.UnitTests.Server;

public sealed class FreeingRoomTests : StorageRig
{
    [Fact]
    public async Task No_room_can_be_freed_while_a_back_up_holds_its_snapshot()
    {
        var database = Get<Database>();
        await using var db = database.Read();
        await using var backUp = new SqliteConnection(db.Database.GetConnectionString());
        await backUp.OpenAsync();
        await using var snapshot = backUp.BeginTransaction(deferred: true);
        await using var read = new SqliteCommand("SELECT count(*) FROM channels", backUp, snapshot);
        await read.ExecuteScalarAsync();
        await database.WriteAsync(write => write.AddAsync(new ChannelRow { Name = "later" }).AsTask(), default);

        Assert.False(await database.CanFreeRoomAsync(default));
        await snapshot.RollbackAsync();
        Assert.True(await database.CanFreeRoomAsync(default));
    }
}
