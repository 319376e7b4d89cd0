using Pagewave.Protocols.Air;
using Pagewave.Protocols.Coding;

namespace Pagewave.Protocols.Pocsag;

/// <summary>Follows a POCSAG transmission batch by batch, in blocks of four words; a batch's first block has the sync word too.</summary>
internal sealed class PocsagDecoder : IProtocolDecoder
{
    private const int BlockWords = 4;

    /// <summary>Idle is about 2^19 times as common as any other word. Claiming less spares the addresses that resemble it.</summary>
    private const float IdleLogOdds = 11;

    /// <summary>A clean sync word gives 22, and each clean word 7.6. No page is reported before this much has been heard.</summary>
    private const float ConfirmingEvidence = 33;

    /// <summary>Words are as valid upside down or out of place, so this much must come from sync and idle words.</summary>
    private const float ConfirmingAlignment = 15;

    private const float IdleAlignment = 8;
    private const float LeastFirstSyncEvidence = 4;
    private const float ContradictedSyncEvidence = -12;
    private const float LockedEvidence = 8;
    private const int MostCoastingBlocks = 5;

    // A one is the lower tone.
    private static readonly float[] SyncSigns = KnownBits.FromHex($"{~PocsagWord.Sync:X8}");
    private static readonly WordLayout AfterSync = new([32, 64, 96, 128], 1);
    private static readonly WordLayout Plain = new([0, 32, 64, 96], 1);

    private readonly DecodeOptions _options;
    private readonly IDecodeListener _listener;
    private readonly WordBlock _block = new(sign: -1, uniformWordsAreFill: false, PocsagWord.Idle, IdleLogOdds);
    private readonly List<Page> _unconfirmed = [];
    private readonly List<ListedWord> _listed = [];
    private PagingMode _mode = PocsagProtocol.AllModes[0];
    private PocsagParser? _parser;
    private int _place;
    private int _blocks;
    private int _coastingBlocks;
    private int _endErrors;
    private float _evidence;
    private float _alignment;
    private float _syncEvidence;
    private bool _confirmed;
    private bool _batchHeard;
    private double _batchSeconds;
    private double _confirmedUntilSeconds;

    public PocsagDecoder(DecodeOptions options, IDecodeListener listener)
    {
        _options = options;
        _listener = listener;
        SyncPatterns =
        [
            .. PocsagProtocol.AllModes.Where(options.Wants).Select(mode => new SyncPattern(
                mode.BitsPerSecond, SyncSigns, [SyncSigns], DottingSymbols: 96, PocsagWord.DeviationHz, PocsagWord.NarrowDeviationHz)),
        ];
    }

    public IReadOnlyList<SyncPattern> SyncPatterns { get; }

    public BlockShape NextBlock => new(_mode.BitsPerSecond, 2, (BlockWords + (_place == 0 ? 1 : 0)) * Bch.WordBits);

    public double SecondsToNextSync => 0;

    private double WordSeconds => (double)Bch.WordBits / _mode.BitsPerSecond;

    public void BeginBurst(SyncPattern sync, bool heard)
    {
        _mode = PocsagProtocol.AllModes.First(mode => mode.BitsPerSecond == sync.Baud);
        _parser = new PocsagParser(_mode, _options, Report);
        (_place, _blocks, _coastingBlocks, _alignment, _confirmed, _batchHeard) = (0, 0, 0, 0, false, false);
        _block.Begin(AfterSync);
    }

    public BlockScore Offer(ReadOnlySpan<float> llrs, ReadingTerms terms)
    {
        float syncEvidence = _place > 0 ? 0 : terms.DrewOnFeedBack ? _syncEvidence : KnownBits.Evidence(llrs, SyncSigns);
        var score = _block.Offer(llrs, terms, syncEvidence);
        _syncEvidence = score.IsBest ? syncEvidence : _syncEvidence;
        return score;
    }

    public void FeedBack(Span<float> signs)
    {
        signs.Clear();
        if (_place == 0 && _syncEvidence > 0)
        {
            SyncSigns.CopyTo(signs);
        }

        _block.FeedBack(signs);
    }

    public BurstState Accept(double startSeconds, double snrDb)
    {
        // Without its sync word a batch is believed only as a fade: a quiet sync, and good words soon after.
        if (_place == 0 && _syncEvidence < (_blocks == 0 ? LeastFirstSyncEvidence : ContradictedSyncEvidence))
        {
            return BurstState.Ended;
        }

        _endErrors = _place == 0 ? 0 : _endErrors;
        if (HasSlipped())
        {
            return BurstState.Ended;
        }

        if (_place == 0)
        {
            _batchSeconds = startSeconds;
            _confirmed &= _syncEvidence > LeastFirstSyncEvidence;
            _evidence = _blocks == 0 ? 0 : ConfirmingEvidence / 2;
            startSeconds += WordSeconds;
        }

        float evidence = _syncEvidence + _block.TrafficEvidence;
        _evidence += evidence;
        _alignment += _syncEvidence;
        foreach (ref readonly var word in _block.Words)
        {
            _alignment += word.Best == PocsagWord.Idle && word.IsSure ? IdleAlignment : 0;
        }

        if (_evidence >= ConfirmingEvidence && _alignment >= ConfirmingAlignment && !_confirmed)
        {
            _confirmed = true;
            _unconfirmed.ForEach(_listener.OnPage);
            _unconfirmed.Clear();
        }

        ParseWords(startSeconds, snrDb);
        _blocks++;

        // Transmissions end with a batch, so silence in place of a sync word counts for more than a fade elsewhere.
        _coastingBlocks = evidence >= LockedEvidence ? 0 : _coastingBlocks + (_place == BlockWords && _blocks > 1 ? MostCoastingBlocks - 1 : 1);
        _batchHeard |= _confirmed;
        if (_place == PocsagWord.BatchWords)
        {
            EndBatch();
        }

        _block.Begin(_place == 0 ? AfterSync : Plain);
        return _coastingBlocks >= MostCoastingBlocks ? BurstState.Ended
            : _coastingBlocks == 0 && _confirmed ? BurstState.Locked
            : BurstState.Coasting;
    }

    public void EndBurst()
    {
        _parser?.Finish();
        for (int i = 0; i < _parser?.OrphanMessages && _blocks > 1; i++)
        {
            _listener.Count("POCSAG message without its address");
        }

        EndBatch();
        _parser = null;
        _unconfirmed.Clear();
    }

    public void Expire(double nowSeconds)
    {
        // Nothing outlives a transmission.
    }

    /// <summary>
    /// The code is cyclic, so a word read one bit early or late is a codeword but for its ends. Confident
    /// errors there, and only there, in word after word, mean that a bit has been gained or lost.
    /// </summary>
    private bool HasSlipped()
    {
        const uint EndBits = 0x80000003;
        foreach (ref readonly var word in _block.Words)
        {
            uint errors = word.Best ^ word.Received;
            bool confidentErrors = errors != 0 && word.IsSure && word.Evidence < 4;
            _endErrors = !confidentErrors ? _endErrors : (errors & ~EndBits) == 0 ? _endErrors + 1 : 0;
        }

        return _endErrors >= 2;
    }

    private void ParseWords(double startSeconds, double snrDb)
    {
        for (int i = 0; i < BlockWords; i++)
        {
            _parser?.Add(new PlacedWord(_block.Words[i], _place++, startSeconds + (i * WordSeconds), snrDb));
            if (_listener.WantsWords)
            {
                _listed.Add(ListedWord.From(_block.Words[i]));
            }
        }
    }

    private void Report(Page page)
    {
        // A page that began in a confirmed batch is real, whatever follows that batch.
        if (_confirmed || page.OffsetSeconds < _confirmedUntilSeconds)
        {
            _listener.OnPage(page);
        }
        else
        {
            _unconfirmed.Add(page);
        }
    }

    private void EndBatch()
    {
        if (_batchHeard)
        {
            _confirmedUntilSeconds = _batchSeconds + ((PocsagWord.BatchWords + 0.5) * WordSeconds);
            _listener.Count("POCSAG batch");
            if (_listener.WantsWords)
            {
                _listener.OnWords(new WordListing(_mode, _batchSeconds, "batch", [.. _listed]));
            }
        }

        _listed.Clear();
        (_place, _batchHeard) = (0, false);
    }
}
