using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Framewatch.Server.Web;

internal sealed class CookieKeyRow
{
    public int Id { get; set; }

    public required string Xml { get; set; }

    internal sealed class Table : IEntityTypeConfiguration<CookieKeyRow>
    {
        public void Configure(EntityTypeBuilder<CookieKeyRow> builder) => builder.ToTable("cookie_keys");
    }
}
