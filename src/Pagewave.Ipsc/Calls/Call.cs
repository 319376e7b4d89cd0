using Pagewave.Ipsc.Packets;

namespace Pagewave.Ipsc.Calls;

/// <summary>A packet in its place in a call.</summary>
/// <param name="Position">In steps of 60 ms.</param>
/// <param name="Voice">Null unless it holds speech that may be played.</param>
/// <param name="EndsCall">It is the terminator.</param>
/// <param name="At">When it came.</param>
internal readonly record struct Arrival(int Position, VoiceBurst? Voice, bool EndsCall, TimeSpan At);

/// <summary>One transmission from one peer, from its first packet until it has been logged.</summary>
internal sealed class Call(in CallPacket first, TimeSpan began, DateTimeOffset time)
{
    private static readonly TimeSpan Silence = TimeSpan.FromSeconds(1.5);
    private static readonly TimeSpan SilenceAfterLikelyEnd = TimeSpan.FromSeconds(0.5);

    /// <summary>A superframe and a little: a call that has been quiet for longer stands in nobody's way.</summary>
    private static readonly TimeSpan FloorKept = TimeSpan.FromMilliseconds(400);

    /// <summary>How long packets that the terminator has overtaken are waited for.</summary>
    private static readonly TimeSpan Stragglers = TimeSpan.FromMilliseconds(200);

    private readonly RtpTrack _track = new(first.Sequence, first.Timestamp);
    private bool _partiesConfirmed;
    private bool _hasHeader;
    private bool _isTerminated;
    private bool _seemsTerminated;
    private int _voiceBursts;
    private int _badFrames;
    private int? _colourCode;
    private (double TotalDbm, int Count) _signal;

    public CallFields Fields { get; private set; } = first.Fields;

    public TimeSpan Began { get; } = began;

    public DateTimeOffset Time => time;

    public TimeSpan HeardAt { get; private set; }

    /// <summary>This terminal is sending it.</summary>
    public bool IsOwn { get; init; }

    /// <summary>A bridge's second delivery of another call.</summary>
    public bool IsCopy { get; init; }

    /// <summary>Another call has the floor.</summary>
    public bool IsOutranked { get; set; }

    /// <summary>Null until the call is over.</summary>
    public CallEnd? End { get; private set; }

    public bool IsClosed => _isTerminated || End is not null;

    public TimeSpan Deadline =>
        HeardAt + (_isTerminated, _seemsTerminated) switch
        {
            (true, _) => _track.HasRecentGap ? Stragglers : TimeSpan.Zero,
            (_, true) => SilenceAfterLikelyEnd,
            _ => Silence,
        };

    public bool ClaimsFloor(TimeSpan now) => !IsClosed && !IsCopy && now - HeardAt < FloorKept;

    /// <summary>Where a packet from this call's peer and slot lies, or null if it belongs to another call.</summary>
    public int? StepOf(in CallPacket packet)
    {
        bool isHeader = packet.Type is BurstType.VoiceHeader or BurstType.DataHeader or BurstType.Csbk;
        bool sameTag = packet.Fields.FloorTag == Fields.FloorTag;

        // Some repeaters write a talker alias over the parties and change the call number, while the timestamp runs on.
        int? step = sameTag && packet.Fields.HasSameParties(Fields) ? _track.Step(packet, isHeader) : _track.StepByTime(packet);
        bool isOthersHeader = isHeader && !(sameTag && packet.Fields.Opcode == Fields.Opcode
            && (step == 1 || packet.Fields.HasSameParties(Fields)));
        return isOthersHeader || (IsClosed && (step > 0 || !sameTag)) ? null : step;
    }

    /// <summary>Null if the packet has come before.</summary>
    public Arrival? Take(in CallPacket packet, int step, TimeSpan now)
    {
        if (_track.Add(packet, step) is not { } position)
        {
            return null;
        }

        HeardAt = now;
        bool endsCall = packet.Type == BurstType.Terminator || (packet.IsLast && !Fields.IsVoice);
        _isTerminated |= endsCall;

        // A repeater may misread a terminator as a privacy header, which is otherwise only seen before the voice.
        _seemsTerminated = step > 0 ? packet.Type == BurstType.PrivacyHeader && _voiceBursts > 0 : _seemsTerminated;
        Learn(packet);
        var voice = Fields.IsVoice && packet.Fields.IsVoice ? packet.Voice : null;
        _voiceBursts += voice is null ? 0 : 1;
        _badFrames += voice?.BadFrames ?? 0;
        return new Arrival(position, packet.Fields.HasPrivacy ? null : voice, endsCall, now);
    }

    public void Finish(CallEnd otherwise) =>
        End = IsOutranked ? CallEnd.LostFloor : _isTerminated || _seemsTerminated ? CallEnd.Terminator : otherwise;

    public CallRecord ToRecord() =>
        new(time, Fields)
        {
            Duration = VoiceBurst.Duration * (_track.Expected - 1),
            Packets = _track.Received,
            LostPackets = _track.Expected - _track.Received,
            VoiceBursts = _voiceBursts,
            BadFrames = _badFrames,
            RssiDbm = _signal.Count > 0 ? _signal.TotalDbm / _signal.Count : null,
            ColourCode = _colourCode,
            IsLateEntry = Fields.IsVoice && !_hasHeader,
            IsOwn = IsOwn,
            End = End,
        };

    private void Learn(in CallPacket packet)
    {
        var fields = packet.Fields;
        if (!_partiesConfirmed && packet.LinkControl is { NamesCall: true } control
            && (control.Source, control.Target) == (fields.Source, fields.Target))
        {
            // A call that was joined late may have begun with alias text in their place.
            (Fields, _partiesConfirmed) = (Fields with { Source = fields.Source, Target = fields.Target }, true);
        }

        Fields = Fields with
        {
            HasPrivacy = Fields.HasPrivacy || fields.HasPrivacy,
            Priority = fields.IsEmergency ? fields.Priority : Fields.Priority,
        };

        // A header without parity was made up by a repeater that itself joined late.
        _hasHeader |= packet.Type == BurstType.VoiceHeader && packet.Parity != 0 && _voiceBursts <= 1;

        // Voice bursts are less well protected than headers, and often carry a wrong colour code when weak.
        _colourCode = packet.Voice is null ? packet.ColourCode ?? _colourCode : _colourCode ?? packet.ColourCode;
        if (packet.Rssi is { Value: > 0 } rssi)
        {
            _signal = (_signal.TotalDbm + rssi.Dbm, _signal.Count + 1);
        }
    }
}
