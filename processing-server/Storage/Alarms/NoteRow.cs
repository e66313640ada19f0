using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Framewatch.Server.Storage;

/// <summary>
/// A <see cref="Note"/>, with the severity that it would have had. A row with <see cref="RaisedAt"/> has become an
/// alarm, and lists of notes must leave it out. It stays, under the alarm's id, since a box test must know how bad the fault
/// was while it waited.
/// </summary>
internal sealed class NoteRow : FaultRow
{
    public string Reason { get; set; } = "";

    /// <summary>When it would have been raised.</summary>
    public DateTimeOffset YellowAt { get; set; }

    /// <summary>When it would have turned red.</summary>
    public DateTimeOffset? RedAt { get; set; }

    /// <summary>When it turned into an alarm.</summary>
    public DateTimeOffset? RaisedAt { get; set; }

    public NoteRow Copy() => (NoteRow)MemberwiseClone();

    internal sealed class Table : IEntityTypeConfiguration<NoteRow>
    {
        public void Configure(EntityTypeBuilder<NoteRow> builder) => MapTo(builder, "notes");
    }
}
