using System.Text.Json;
using System.Text.Json.Nodes;
using Pagewave.Common.Text;
using Pagewave.Monitor.Names;
using Pagewave.Monitor.Storage;

namespace Pagewave.Monitor.Alerts;

/// <summary>A page or an alarm in the outbox: the JSON that webhooks and MQTT get, and that other forms are made from.</summary>
internal sealed class Notice(string json)
{
    public const string PageEvent = "page";
    public const string AlarmEvent = "alarm";
    public const string ClearEvent = "clear";

    private readonly JsonElement _fields = JsonElement.Parse(json);

    public string EventType => _fields.GetProperty("event_type").GetString() ?? "";

    /// <summary>The page, unless this is about an alarm.</summary>
    public PageRecord? Page => EventType == PageEvent ? field ??= PageRecord.Parse(json) : null;

    public DateTimeOffset Time => PageRecord.ParseTime(About("time")?.GetString() ?? "");

    public string Site => About("site")?.GetString() ?? "";

    public string? Rule => About("rule")?.GetString();

    public int? Priority => About("priority")?.GetInt32();

    /// <summary>For people: whom the page is for, or whose alarm it is.</summary>
    public string Title =>
        Page is { } page ? string.Join(", ", page.Addressees.Select(NameOf).Distinct()) : $"Pagewave on {Site}";

    /// <summary>For people: the text or what stands for it, marked if it cannot be trusted.</summary>
    public string Message =>
        Page is { } page
            ? (page.Damaged ? "[damaged] " : "") + (string.IsNullOrWhiteSpace(page.Text) ? $"({page.Type} page)" : page.Text)
            : _fields.GetProperty("message").GetString() ?? "";

    public static Notice OfPage(StoredPage page, NameBook names, string site, Rule rule) =>
        new($"{{\"event_type\":\"{PageEvent}\","
            + page.ToJson(names, [new("site", site), new("rule", rule.Name), new("priority", rule.Priority)])[1..]);

    public static Notice OfAlarm(string key, string message, bool isRaised, string site, DateTimeOffset time) =>
        new(
            Json.Write(
                new JsonObject
                {
                    ["event_type"] = isRaised ? AlarmEvent : ClearEvent,
                    ["alarm"] = key,
                    ["message"] = SafeText.Visible(message),
                    ["monitor"] = new JsonObject { ["site"] = site, ["time"] = Json.Time(time) },
                }
            )
        );

    public override string ToString() => json;

    private JsonElement? About(string name) => _fields.GetProperty("monitor").Field(name);

    private string NameOf(long address) =>
        About("names")
            ?.EnumerateArray()
            .Where(entry => entry.GetProperty("address").GetInt64() == address)
            .Select(entry => entry.GetProperty("name").GetString())
            .FirstOrDefault(name => name != "")
        ?? $"{address}";
}
