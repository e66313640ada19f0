using Framewatch.Server.Storage;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Framewatch.Server.Features;

/// <summary>
/// One row that counts the changes to users, tokens and sign-ins, so that every server can ask cheaply whether any were
/// made. It never returns to 0, so removing the last credential does not open the server again.
/// </summary>
internal sealed class AccessRevision
{
    public int Id { get; set; }

    public long Number { get; set; }

    /// <summary>Call it first in a transaction: it locks the row, so such changes happen one at a time.</summary>
    public static Task RaiseAsync(FramewatchDb db, CancellationToken cancel) =>
        db.Set<AccessRevision>().ExecuteUpdateAsync(set => set.SetProperty(row => row.Number, row => row.Number + 1), cancel);

    internal sealed class Table : IEntityTypeConfiguration<AccessRevision>
    {
        public void Configure(EntityTypeBuilder<AccessRevision> builder)
        {
            builder.ToTable("access_revision").HasData(new AccessRevision { Id = 1 });
            builder.Property(row => row.Id).ValueGeneratedNever();
        }
    }
}
