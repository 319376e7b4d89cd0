using System.Text.Json.Nodes;
using Pagewave.Monitor.Names;

namespace Pagewave.Monitor.Storage;

/// <summary>That a site heard a page, and how well.</summary>
internal sealed record SiteCopy(string Site, double? SnrDb, bool Damaged);

/// <summary>A page in the store. Ids rise in the order of storing, and are never used twice.</summary>
internal sealed record StoredPage(long Id, DateTimeOffset Time, string Channel, PageRecord Record, IReadOnlyList<SiteCopy> Copies)
{
    /// <summary>
    /// The record with <c>id</c> and <c>monitor</c> added. The monitor's own fields keep to that one object, so that none can
    /// clash with a protocol's.
    /// </summary>
    public string ToJson(NameBook names, params IEnumerable<KeyValuePair<string, JsonNode?>> more)
    {
        var named = names.For(Record).ToList();
        var monitor = new JsonObject(more)
        {
            ["time"] = Json.Time(Time),
            ["channel"] = Channel,
            ["names"] = named.Count == 0 ? null : Json.Array(named, entry => entry.Name.ToJson(entry.Address)),
            ["sites"] = Copies.Count == 0 ? null : Json.Array(Copies, ToJson),
        };
        return $"{{\"id\":{Id},{Record.ToString()[1..^1]},\"monitor\":{Json.Write(monitor.WithoutNulls())}}}";
    }

    private static JsonObject ToJson(SiteCopy copy) =>
        new JsonObject { ["site"] = copy.Site, ["snr_db"] = copy.SnrDb, ["damaged"] = copy.Damaged }.WithoutNulls();
}
