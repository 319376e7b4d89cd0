using Pagewave.Common.Text;
using Pagewave.Ipsc.Calls;
using Pagewave.Ipsc.Network;
using Pagewave.Ipsc.Terminal;
using Pagewave.Ipsc.Voice;

namespace Pagewave.Ipsc.Screen;

internal enum Tint
{
    Plain,
    Bar,
    Faint,
    Good,
    Warning,
    Alarm,
}

internal readonly record struct ScreenLine(string Text, Tint Tint = Tint.Plain);

/// <summary>Lays the terminal's screen out as lines that fill a window exactly.</summary>
internal static class ScreenLayout
{
    private const int LabelWidth = 10;
    private const int MeterCells = 30;
    private const int NoticeLines = 3;

    public static ScreenLine[] Of(Station station, ScreenModel model, int width, int height)
    {
        string radio = station.Settings.RadioId is { } id ? $"   radio {id}" : "";
        List<ScreenLine> top =
        [
            new($" Pagewave IPSC   peer {station.Node.PeerId}{radio}", Tint.Bar),
            Target(station.Choice, model),
            Activity(station),
            Meter("Speaker", station.Listener?.Level),
            Meter("Mic", station.Voice.Microphone?.Level),
            new(""),
            Slot(station, 1),
            Slot(station, 2),
            new(""),
            .. Links(station.Node, width),
            Vocoder(station),
            new(""),
            new(" Recent calls", Tint.Faint),
            .. model.Calls.Take(height).Select(call => new ScreenLine($" {CallText.Line(call, "HH:mm:ss")}", TintOf(call))),
        ];
        string keys = model.Entry is null
            ? " space talk   g group   p private   s slot   e emergency   q quit"
            : " enter choose (none typed: every call)   esc cancel";
        int noticeLines = Math.Clamp((height - 12) / 3, 1, NoticeLines);
        ScreenLine[] bottom = [.. Notices(model.Notices, noticeLines, width), new(keys, Tint.Bar)];
        return Fitted(top, bottom, width, height);
    }

    /// <summary>In a window that is too low for both, the top gives way.</summary>
    private static ScreenLine[] Fitted(List<ScreenLine> top, ScreenLine[] bottom, int width, int height)
    {
        var lines = new ScreenLine[height];
        string blank = new(' ', width);
        for (int row = 0, bottomRow = height - bottom.Length; row < height; row++)
        {
            var line = row >= bottomRow ? bottom[row - bottomRow] : row < top.Count ? top[row] : new("");
            lines[row] = line with { Text = line.Text == "" ? blank : SafeText.Visible(line.Text).PadRight(width)[..width] };
        }

        return lines;
    }

    /// <summary>The newest notice is wrapped, and older ones stand above it as far as there is room.</summary>
    private static IEnumerable<ScreenLine> Notices(IReadOnlyList<string> notices, int room, int width)
    {
        List<string> newest = [];
        foreach (string word in notices is [var text, ..] ? text.Split(' ') : [])
        {
            newest =
                newest is [.. var full, var last] && last.Length + word.Length < width
                    ? [.. full, $"{last} {word}"]
                    : [.. newest, $" {word}"];
        }

        var older = notices
            .Skip(1)
            .Take(room - newest.Count)
            .Reverse()
            .Select(notice => new ScreenLine($" {notice}", Tint.Faint));
        return older.Concat(newest.Take(room).Select(line => new ScreenLine(line)));
    }

    private static ScreenLine Labelled(string label, string text, Tint tint = Tint.Plain) =>
        new($" {label,-LabelWidth}{text}", tint);

    private static Tint TintOf(CallRecord call) => call.Fields.IsEmergency ? Tint.Alarm : Tint.Plain;

    private static ScreenLine Target(Choice choice, ScreenModel model)
    {
        if (model.Entry is { } entry)
        {
            return Labelled(entry.IsPrivate ? "Radio" : "Group", $"{entry.Digits}_", Tint.Warning);
        }

        string slot = choice.Slot is { } number ? $"slot {number}" : "hearing both slots, talking on 1";
        return Labelled(
            choice.IsPrivate ? "Radio" : "Group",
            $"{choice.Target?.ToString(provider: null) ?? "any"}, {slot}{(choice.IsEmergency ? ", as EMERGENCY" : "")}",
            choice.IsEmergency ? Tint.Alarm : Tint.Plain
        );
    }

    private static ScreenLine Activity(Station station)
    {
        var now = station.Clock.Now;
        if (station.Talker.Deadline is { } deadline)
        {
            double left = Math.Clamp((deadline - now).TotalSeconds, 0, station.Settings.TimeOut.TotalSeconds);
            return Labelled("State", $"TALKING, {left:F0} s left", Tint.Alarm);
        }

        return station.Listener?.Hearing is { } call ? Labelled("State", $"HEARING {call.Fields.Source}", Tint.Good)
            : station.Voice.Microphone is null ? Labelled("State", "listening only")
            : Labelled("State", station.Talker.Objection(station.Choice, now) ?? "ready to talk");
    }

    private static ScreenLine Meter(string label, Level? level)
    {
        if (level?.Db is not { } db)
        {
            return Labelled(label, "none", Tint.Faint);
        }

        int lit = (int)Math.Round(MeterCells * (1 - (db / Level.FloorDb)));
        string figure = db > Level.FloorDb ? $" {Math.Round(db) + 0.0,3:F0} dB" : "";
        return Labelled(label, new string('█', lit).PadRight(MeterCells, '·') + figure, db > -1 ? Tint.Warning : Tint.Plain);
    }

    private static ScreenLine Slot(Station station, int slot)
    {
        string label = $"Slot {slot}";
        if (station.Tracker.HolderOf(slot)?.ToRecord() is { } live)
        {
            return Labelled(label, CallText.Gist(live).TrimStart(), live.Fields.IsEmergency ? Tint.Alarm : Tint.Good);
        }

        return station.Tracker.FloorOf(slot).HeldFor(station.Clock.Now, station.Settings.HangTime) is { } last
            ? Labelled(label, $"hang time for {CallText.Target(last)}", Tint.Warning)
            : Labelled(label, "idle");
    }

    private static IEnumerable<ScreenLine> Links(Node node, int width)
    {
        static string StateOf(LinkState link) => link.IsUp ? $"{link.RoundTrip?.TotalMilliseconds:F0} ms" : "no answer";

        foreach (var master in node.Links.Where(link => link.IsMaster))
        {
            yield return master.IsUp
                ? Labelled("Master", $"{master.PeerId} at {master.Address}, linked, {StateOf(master)}", Tint.Good)
                : Labelled("Master", $"{master.Address}, registering", Tint.Warning);
        }

        const int PeerWidth = 22;
        var rows = node
            .Links.Where(link => !link.IsMaster)
            .OrderBy(link => link.PeerId)
            .Chunk(Math.Max((width - LabelWidth - 1) / PeerWidth, 1));
        foreach (var (index, row) in rows.DefaultIfEmpty([]).Index())
        {
            string text = row is []
                ? "none"
                : string.Concat(row.Select(link => $"{link.PeerId} ({StateOf(link)})".PadRight(PeerWidth)));
            yield return Labelled(index == 0 ? "Peers" : "", text, row.All(link => link.IsUp) ? Tint.Plain : Tint.Warning);
        }

        if (node.Dropped is { Notable: > 0 } dropped)
        {
            yield return Labelled("Dropped", dropped.ToString(), Tint.Faint);
        }
    }

    private static ScreenLine Vocoder(Station station) =>
        station.Voice.Vocoder switch
        {
            null => Labelled("Vocoder", "none; calls are only logged", Tint.Faint),
            { IsReady: false } vocoder => Labelled("Vocoder", vocoder.Problem ?? "setting up", Tint.Alarm),
            { LostReplies: 0, JunkBytes: 0 } vocoder => Labelled("Vocoder", $"{vocoder.Product}"),
            var vocoder => Labelled(
                "Vocoder",
                $"{vocoder.Product}, {vocoder.LostReplies} replies lost, {vocoder.JunkBytes} junk bytes"
            ),
        };
}
