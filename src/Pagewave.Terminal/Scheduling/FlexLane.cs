using Pagewave.Protocols.Flex;

namespace Pagewave.Terminal.Scheduling;

/// <summary>FLEX at all its speeds, a frame at a time.</summary>
internal sealed class FlexLane : ILane
{
    private const int PhaseRoom = FlexMode.PhaseWords - 1;

    private readonly ChannelSettings _settings;
    private readonly FlexPacker _packer;
    private readonly Dictionary<(FlexMode Mode, int Phase, HomeFrames Home), FlexQueue> _queues = [];
    private readonly List<(FlexTicket Ticket, List<BookedPart> Parts)> _booked = [];
    private (long From, long Until) _carryOn;

    public FlexLane(ChannelSettings settings)
    {
        _settings = settings;
        _packer = new FlexPacker(infoWords: TimeWords);
        Sync = new FlexSync(settings);
    }

    public FlexSync Sync { get; }

    public Ticket Add(QueuedPage page, long order, DateTimeOffset now)
    {
        // A page that is sent again keeps its number, by which a pager knows it for a repeat.
        var details = new FlexDetails { Priority = page.Handling.Priority, MessageNumber = (int)(page.Id % 64) };
        var outgoing = OutgoingPage.Of(page.Page with { Details = details });
        var home = (outgoing.IsGroup ? page.Page.Recipients : [page.Page.Address])
            .Select(capcode => HomeFrames.Of(capcode, _settings.CollapseFor(page.Collapse)))
            .MinBy(frames => frames.NextFrom(FrameGrid.FrameFrom(now)));
        return Enqueue(new FlexTicket(page, order, now, outgoing, home));
    }

    public bool Remove(Ticket ticket)
    {
        if (ticket is not FlexTicket own || !_queues.TryGetValue(KeyOf(own), out var queue) || !queue.Line.Remove(own))
        {
            return false;
        }

        DropIfEmpty(queue);
        return true;
    }

    /// <summary>The frames that pages and pagers wait for. Pages that have lost a booked frame start again.</summary>
    public List<FrameWant> Wants(long from)
    {
        StartAgainBefore(from);
        List<FrameWant> wants = _packer.FirstFrame is { } promised ? [new(promised, Claims.Promised)] : [];
        foreach (var queue in _queues.Values)
        {
            wants.Add(new FrameWant(IsCarriedOn(queue, from) ? from : queue.Home.NextFrom(from), queue.Claim));
        }

        Sync.AddWants(from, wants);
        return wants;
    }

    /// <param name="frame">The frame to send.</param>
    /// <param name="rivalClaim">The earliest claim of the other lanes that is due.</param>
    /// <param name="isOpen">Whether a later frame can be sent.</param>
    public FlexPiece Take(long frame, DateTimeOffset rivalClaim, Func<long, bool> isOpen)
    {
        var start = FrameGrid.StartOf(frame);
        List<FlexQueue> due =
        [
            .. _queues
                .Values.Where(queue => queue.Home.Contains(frame) || IsCarriedOn(queue, frame))
                .OrderBy(queue => queue.Claim),
        ];
        var mode = _packer.ModeOf(frame) ?? due.FirstOrDefault()?.Mode ?? FlexMode.All[0];
        rivalClaim = _queues
            .Values.Where(queue => queue.FirstChance < frame && queue.Claim <= start)
            .Aggregate(rivalClaim, (earliest, queue) => Claims.Earlier(earliest, queue.Claim));
        _packer.IsOpen = isOpen;
        new FlexFrameFiller(
            _packer,
            frame,
            rivalClaim,
            (queue, ticket, page) => Book(queue, ticket, page, frame),
            address =>
                address != 0 && _booked.Exists(page => page.Parts[^1].Frame > frame && page.Ticket.Page.Page.Address == address)
        ).Fill(due.FindAll(queue => queue.Mode == mode));
        due.ForEach(DropIfEmpty);

        var phases = _packer.Words(frame, mode, _settings.Collapse, CarryOn(frame, due));
        _packer.Remove(frame);
        Sync.OnSent(frame);
        var (carried, completed) = Account(frame);
        return new FlexPiece(frame, phases)
        {
            Mode = mode.Mode,
            Start = start,
            End = FrameGrid.EndOf(frame),
            Runs = Symbols(mode, frame, phases),
            Carried = carried,
            Completed = completed,
        };
    }

    private static (FlexMode, int, HomeFrames) KeyOf(FlexTicket ticket) => (ticket.Page.Mode, ticket.Page.Phase, ticket.Home);

    private static IEnumerable<Protocols.Air.SymbolRun> Symbols(FlexMode mode, long frame, List<uint>[] phases)
    {
        uint[][] codewords = [.. phases.Select((words, phase) => FlexSymbols.Codewords(mode, phase, words))];
        foreach (var run in FlexSymbols.Frame(mode, FrameInfo.Create(frame), codewords))
        {
            yield return run;
        }
    }

    private uint[] TimeWords(long frame) =>
        _settings.TimeZone is { } zone && FlexSync.TimeFrames.Contains(frame)
            ? BlockInfo.TimeWords(FrameGrid.StartOf(frame), zone)
            : [];

    private FlexTicket Enqueue(FlexTicket ticket)
    {
        if (!_queues.TryGetValue(KeyOf(ticket), out var queue))
        {
            queue = _queues[KeyOf(ticket)] = new FlexQueue(ticket.Page.Mode, ticket.Page.Phase, ticket.Home);
        }

        queue.Line.Add(ticket);
        return ticket;
    }

    private void DropIfEmpty(FlexQueue queue)
    {
        if (queue.Line.Count == 0)
        {
            _queues.Remove((queue.Mode, queue.Phase, queue.Home));
        }
    }

    private void Book(FlexQueue queue, FlexTicket ticket, OutgoingPage page, long frame)
    {
        queue.Line.Serve(ticket, FrameGrid.EndOf(frame));
        if ((page.IsGroup ? _packer.AddGroup(page, ticket.Home.Collapse, _ => frame) : _packer.Add(page, frame)) is { } parts)
        {
            _booked.Add((ticket, parts));
        }
        else
        {
            SendToEachMember(ticket);
        }
    }

    /// <summary>A group call that cannot be made, or has failed once, needs no frame but each member's own.</summary>
    private void SendToEachMember(FlexTicket group)
    {
        var siblings = new HashSet<FlexTicket>();
        foreach (var (index, member) in group.Page.Page.Recipients.Index())
        {
            var page = OutgoingPage.Of(group.Page.Page with { Address = member, Recipients = [] });
            var home = HomeFrames.Of(member, group.Home.Collapse);
            siblings.Add(Enqueue(new(group.Queued, group.Order + 1 + index, group.ReadyAt, page, home) { Siblings = siblings }));
        }
    }

    private void StartAgainBefore(long frame)
    {
        while (_packer.FirstFrame is { } missed && missed < frame)
        {
            foreach (var booking in _booked.FindAll(page => page.Parts.Exists(part => part.Frame == missed)))
            {
                _booked.Remove(booking);
                _packer.Cancel(booking.Parts);
                if (booking.Ticket.Page.IsGroup)
                {
                    SendToEachMember(booking.Ticket);
                }
                else
                {
                    Enqueue(booking.Ticket);
                }
            }

            _packer.Remove(missed);
        }
    }

    private (List<QueuedPage> Carried, List<QueuedPage> Completed) Account(long frame)
    {
        List<QueuedPage> carried = [];
        List<QueuedPage> completed = [];
        foreach (var (ticket, parts) in _booked.Where(page => page.Parts.Exists(part => part.Frame == frame)))
        {
            carried.Add(ticket.Queued);
            if (parts[^1].Frame == frame)
            {
                ticket.Siblings?.Remove(ticket);
                completed.AddRange(ticket.Siblings is { Count: > 0 } ? [] : [ticket.Queued]);
            }
        }

        _booked.RemoveAll(page => page.Parts[^1].Frame == frame);
        return (carried, completed);
    }

    private bool IsCarriedOn(FlexQueue queue, long frame) =>
        frame > _carryOn.From && frame <= _carryOn.Until && queue.Home.Contains(_carryOn.From);

    /// <summary>Keeps this frame's pagers awake if pages for them are left over and the next frames have room to spare.</summary>
    private int CarryOn(long frame, List<FlexQueue> due)
    {
        if (frame <= _carryOn.From || frame > _carryOn.Until)
        {
            _carryOn = (frame, frame + due.Select(queue => FramesToCarryOn(queue, frame)).DefaultIfEmpty().Max());
        }

        return (int)(_carryOn.Until - frame);
    }

    private int FramesToCarryOn(FlexQueue left, long frame)
    {
        int most = Math.Min(BlockInfo.MostCarryOn, left.Home.Period - 1);
        int needed = (left.WordsUpTo(most * PhaseRoom) + PhaseRoom - 1) / PhaseRoom;
        return Enumerable.Range(1, needed).TakeWhile(ahead => OwnWords(left, frame + ahead) < PhaseRoom / 2).Count();
    }

    private int OwnWords(FlexQueue left, long frame) =>
        _queues
            .Values.Where(queue => queue.Home.Contains(frame) && (queue.Mode != left.Mode || queue.Phase == left.Phase))
            .Sum(queue => queue.WordsUpTo(PhaseRoom));
}
