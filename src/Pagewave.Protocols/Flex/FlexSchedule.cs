using Pagewave.Protocols.Coding;

namespace Pagewave.Protocols.Flex;

/// <summary>Places pages of one mode in a run of frames, each in its pager's home frame and phase.</summary>
/// <param name="mode">The frames' mode.</param>
/// <param name="firstFrame">The first frame's place in the hour.</param>
/// <param name="collapse">The system collapse.</param>
internal sealed class FlexSchedule(FlexMode mode, long firstFrame, int collapse)
{
    /// <summary>A fragment smaller than this would be mostly overhead.</summary>
    private const int LeastFragmentWords = 6;

    private readonly Dictionary<(int Frame, int Phase), FlexPhaseBuilder> _phases = [];

    // Pages to one pager keep their order, and so do all pages that wait for the same frames of a phase.
    private readonly Dictionary<(int Phase, int HomeFrame), int> _earliest = [];
    private readonly int[,] _slotFreeFrom = new int[4, FlexAddress.TemporarySlots];

    public int FrameCount { get; private set; }

    public void Add(Page page)
    {
        bool priority = page.Details is FlexDetails { Priority: true };
        if (page.Recipients.Count > 0)
        {
            AddGroup(page, priority);
            return;
        }

        uint[] address = AddressWords(page, page.Address);
        var writer = new FlexMessageWriter(page, address.Length == 2);
        int phase = mode.HomePhase(page.Address);
        int frame = FindHomeFrame(page.Address, phase, 0, address, WordsToStart(writer, address), priority);
        _earliest[QueueOf(page.Address, phase)] = AddFragments(writer, address, frame, phase, priority);
    }

    /// <summary>The words of each phase of a frame, without fill.</summary>
    public List<uint>[] Words(int frame) =>
        [
            .. Enumerable
                .Range(0, mode.PhaseNames.Length)
                .Select(phase => (_phases.GetValueOrDefault((frame, phase)) ?? new()).Words(collapse)),
        ];

    private static uint[] AddressWords(Page page, long capcode)
    {
        uint[] words = FlexAddress.Words(capcode);
        Sendable.Require(page, words.Length > 0, $"address {capcode} is out of range; FLEX has {FlexAddress.Ranges}");
        return words;
    }

    /// <summary>A message that one frame can hold waits for room rather than being cut.</summary>
    private static int WordsToStart(FlexMessageWriter writer, uint[] address) =>
        writer.WordsLeft <= new FlexPhaseBuilder().RoomFor(address, false) ? writer.WordsLeft : LeastFragmentWords;

    /// <summary>The whole group is served in its first member's phase.</summary>
    private void AddGroup(Page page, bool priority)
    {
        Sendable.Require(
            page,
            page.Recipients.Count <= GroupCall.MostMembers,
            $"a group has at most {GroupCall.MostMembers} members"
        );
        Sendable.Require(
            page,
            page.Address == 0 || FlexAddress.IsTemporary(page.Address),
            $"a group call's own address is a temporary one, {FlexAddress.FirstTemporary} to {FlexAddress.FirstTemporary + 15}, or is left out"
        );
        var writer = new FlexMessageWriter(page, isLong: false);
        int phase = mode.HomePhase(page.Recipients[0]);
        int slot =
            page.Address > 0
                ? (int)(page.Address - FlexAddress.FirstTemporary)
                : Enumerable.Range(0, FlexAddress.TemporarySlots).MinBy(free => _slotFreeFrom[phase, free]);

        var instructions = new List<(int Frame, FlexPhaseBuilder.Entry Entry)>();
        foreach (long member in page.Recipients)
        {
            uint[] memberAddress = AddressWords(page, member);
            int frame = FindHomeFrame(member, phase, _slotFreeFrom[phase, slot], memberAddress, 0, priority: false);
            _earliest[QueueOf(member, phase)] = frame;
            instructions.Add((frame, PhaseAt(frame, phase).Add(memberAddress, new VectorContent(default, []), priority: false)));
        }

        uint[] address = FlexAddress.Words(FlexAddress.FirstTemporary + slot);
        int messageFrame = FindFrame(
            instructions.Max(told => told.Frame) + 1,
            1,
            phase,
            address,
            WordsToStart(writer, address),
            priority
        );
        Sendable.Require(
            page,
            messageFrame - instructions.Min(told => told.Frame) <= FlexMode.FramesPerCycle,
            "the group's members cannot all be told within 128 frames; use a smaller collapse"
        );
        int frameNumber = FrameInfo.Create(firstFrame + messageFrame).Frame;
        foreach (var (_, entry) in instructions)
        {
            entry.Content = new VectorContent(FlexVector.Create(VectorType.Instruction, (frameNumber << 3) | (slot << 10)), []);
        }

        _slotFreeFrom[phase, slot] = AddFragments(writer, address, messageFrame, phase, priority) + 1;
    }

    /// <summary>After a first fragment a pager reads every frame, so the others follow at once.</summary>
    /// <returns>The frame of the last fragment.</returns>
    private int AddFragments(FlexMessageWriter writer, uint[] address, int frame, int phase, bool priority)
    {
        while (true)
        {
            var builder = PhaseAt(frame, phase);
            builder.Add(address, writer.Next(builder.RoomFor(address, priority)), priority);
            if (writer.IsDone)
            {
                return frame;
            }

            frame = FindFrame(frame + 1, 1, phase, address, Math.Min(writer.WordsLeft, LeastFragmentWords), priority);
        }
    }

    private (int Phase, int HomeFrame) QueueOf(long capcode, int phase) =>
        (phase, FlexAddress.HomeFrame(capcode) % (1 << collapse));

    private int FindHomeFrame(long capcode, int phase, int notBefore, uint[] address, int words, bool priority)
    {
        int period = 1 << collapse,
            from = Math.Max(notBefore, _earliest.GetValueOrDefault(QueueOf(capcode, phase)));
        int wait = (int)((FlexAddress.HomeFrame(capcode) - (firstFrame + from)) & (period - 1));
        return FindFrame(from + wait, period, phase, address, words, priority);
    }

    private int FindFrame(int frame, int step, int phase, uint[] address, int words, bool priority)
    {
        while (_phases.TryGetValue((frame, phase), out var builder) && builder.RoomFor(address, priority) < words)
        {
            frame += step;
        }

        return frame;
    }

    private FlexPhaseBuilder PhaseAt(int frame, int phase)
    {
        FrameCount = Math.Max(FrameCount, frame + 1);
        _phases.TryAdd((frame, phase), new FlexPhaseBuilder());
        return _phases[(frame, phase)];
    }
}
