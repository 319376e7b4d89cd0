using Pagewave.Ipsc.Packets;

namespace Pagewave.Ipsc.Terminal;

internal sealed record StationSettings
{
    /// <summary>Null for a station that only listens.</summary>
    public int? RadioId { get; init; }

    public int ColourCode { get; init; } = 1;

    /// <summary>For this long after a call, its slot is kept for an answer.</summary>
    public TimeSpan HangTime { get; init; } = TimeSpan.FromSeconds(5);

    public TimeSpan TimeOut { get; init; } = TimeSpan.FromSeconds(60);

    public Choice Choice { get; init; }

    public string? WavFolder { get; init; }

    public string? FramesFolder { get; init; }
}

/// <summary>Whom the station listens and talks to.</summary>
/// <param name="Target">A talkgroup or radio; null to hear every call.</param>
/// <param name="Slot">Null to hear both, and to talk on the first.</param>
/// <param name="IsPrivate">The target is a radio.</param>
/// <param name="IsEmergency">Calls are sent as emergencies.</param>
internal readonly record struct Choice(int? Target = null, int? Slot = null, bool IsPrivate = false, bool IsEmergency = false)
{
    public int TalkSlot => Slot ?? 1;

    /// <summary>As on a radio, calls to all and to the station itself are heard whatever the talkgroup.</summary>
    public bool Hears(CallFields call, int? radioId)
    {
        bool isForStation = call.IsPrivate && call.Target == radioId;
        bool isForGroup = !call.IsPrivate && (call.Target == CallFields.AllCall || (!IsPrivate && call.Target == Target));
        bool isChosen = (Target is null || isForGroup) && call.Slot == (Slot ?? call.Slot);
        return (isForStation || isChosen) && call is { IsVoice: true, HasPrivacy: false };
    }
}
