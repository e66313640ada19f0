using System.Xml.Linq;
using Framewatch.Server.Storage;
using Microsoft.AspNetCore.DataProtection.Repositories;

namespace Framewatch.Server.Web;

/// <summary>Keeps Data Protection's keys in the database, so that a cookie outlasts a restart and suits every server.</summary>
internal sealed class CookieKeys(Database database) : IXmlRepository
{
    public IReadOnlyCollection<XElement> GetAllElements()
    {
        using var db = database.Read();
        return [.. db.Set<CookieKeyRow>().AsEnumerable().Select(row => XElement.Parse(row.Xml))];
    }

    // The interface is synchronous. It is called at the first start, and then every 90 days.
    public void StoreElement(XElement element, string friendlyName) => database
        .WriteAsync(db => Task.FromResult(db.Add(new CookieKeyRow { Xml = $"{element}" })), CancellationToken.None)
        .GetAwaiter().GetResult();
}
