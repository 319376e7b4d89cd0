using Pagewave.Ipsc.Packets;

namespace Pagewave.Ipsc.Calls;

/// <summary>Who may talk on one slot. Every peer picks the same winner, in whatever order the packets reach it.</summary>
internal sealed class Floor(int slot, IReadOnlyList<Call> calls)
{
    /// <summary>Calls that begin this close together may have been sent before either could be heard.</summary>
    private static readonly TimeSpan Contention = TimeSpan.FromMilliseconds(500);

    private Call? _lastVoice;

    public void Arbitrate(TimeSpan now)
    {
        Call? holder = null;
        foreach (var call in calls)
        {
            if (call.Fields.Slot == slot && call.ClaimsFloor(now))
            {
                call.IsOutranked = true;
                holder = holder is null || Beats(call, holder) ? call : holder;
            }
        }

        holder?.IsOutranked = false;
        _lastVoice = holder is { Fields.IsVoice: true } ? holder : _lastVoice;
    }

    /// <summary>Why this call may not begin now, or null if it may.</summary>
    public string? Objection(CallFields wanted, TimeSpan now, TimeSpan hangTime)
    {
        foreach (var call in calls.Where(call => call.Fields.Slot == slot && !call.IsClosed && !call.IsCopy))
        {
            if (!(wanted.IsEmergency && call.Fields is { IsVoice: true, IsEmergency: false }))
            {
                return $"slot {slot} is busy with a {(call.Fields.IsVoice ? "" : "data ")}call from {call.Fields.Source}";
            }
        }

        return !wanted.IsEmergency && HeldFor(now, hangTime) is { } last && !Answers(wanted, last)
            ? $"slot {slot} is in hang time for {(last.IsPrivate ? "a private call" : $"group {last.Target}")}"
            : null;
    }

    /// <summary>The call whose parties may answer first, if its hang time is still running.</summary>
    public CallFields? HeldFor(TimeSpan now, TimeSpan hangTime) =>
        _lastVoice is { } last && now - last.HeardAt < hangTime ? last.Fields : null;

    private static bool Answers(CallFields wanted, CallFields last) =>
        wanted.IsPrivate == last.IsPrivate
        && (wanted.IsPrivate
            ? wanted.HasSameParties(last) || (wanted.Source, wanted.Target) == (last.Target, last.Source)
            : wanted.Target == last.Target);

    private static bool Beats(Call one, Call other)
    {
        var (first, second) = (one.Fields, other.Fields);
        if ((!first.IsVoice || !second.IsVoice) && (one.Began - other.Began).Duration() > Contention)
        {
            // Nothing takes over a data call, and data takes over nothing.
            return one.Began < other.Began;
        }

        // In a collision some peers hear the data first and must then keep it, so all do. That the smaller tag wins is
        // Retzer and Zhou's guess.
        return (first.IsVoice, !first.IsEmergency, first.FloorTag, first.PeerId)
            .CompareTo((second.IsVoice, !second.IsEmergency, second.FloorTag, second.PeerId)) < 0;
    }
}
