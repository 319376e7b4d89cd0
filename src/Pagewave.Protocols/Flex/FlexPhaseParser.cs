using Pagewave.Protocols.Air;
using Pagewave.Protocols.Coding;

namespace Pagewave.Protocols.Flex;

/// <summary>Parses one phase of a frame as its blocks arrive, and hands on each message as soon as its last word is in.</summary>
internal sealed class FlexPhaseParser(int phase, FlexAssembler assembler, IDecodeListener listener)
{
    /// <summary>The doubt left in a map of the phase that was worked out from its vectors.</summary>
    private const float InferredDoubt = 2e-4f;

    private readonly SoftWord[] _words = new SoftWord[FlexMode.PhaseWords];
    private readonly List<Call> _waiting = [];
    private FlexFrame? _frame;
    private BlockInfo? _map;
    private float _mapDoubt;
    private int _count;
    private int _firstMessageWord;
    private bool _callsListed;
    private bool _ended;
    private double _snrDb;

    public ReadOnlySpan<SoftWord> Words => _words.AsSpan(0, _count);

    /// <summary>Every page of the phase has been handed on, so the rest of it is fill.</summary>
    public bool IsDone => _callsListed && _waiting.Count == 0;

    public void Begin(FlexFrame frame)
    {
        (_frame, _map, _count, _firstMessageWord, _callsListed, _ended) = (frame, null, 0, FlexMode.PhaseWords, false, false);
        _waiting.Clear();
    }

    public void Add(ReadOnlySpan<SoftWord> words, double snrDb)
    {
        words.CopyTo(_words.AsSpan(_count));
        _snrDb = _count == 0 ? snrDb : _snrDb;
        _count += words.Length;
        _ended = _count == FlexMode.PhaseWords;
        Advance();
    }

    /// <summary>No more words will come: what is there is handed on as it stands.</summary>
    public void Finish()
    {
        _ended = true;
        Advance();
    }

    /// <summary>What the phase's block information says, as names and values.</summary>
    public IEnumerable<(string What, string Value)> Announcements()
    {
        if (_map is not { } map || BlockInfo.Checked(_words[0]).Doubt > Trust.MostWordDoubt)
        {
            yield break;
        }

        yield return ("collapse", $"{map.Collapse}");
        if (map.CarryOn > 0)
        {
            yield return ("carry-on", $"{map.CarryOn}");
        }

        for (int i = 1; i < map.FirstAddress; i++)
        {
            if (TrustedWord(i) is { } word)
            {
                yield return BlockInfo.Describe(word);
            }
        }
    }

    private void Advance()
    {
        if (_frame is not { } frame || _count == 0 || IsDone)
        {
            return;
        }

        _map ??= ReadMap();
        if (_map is not { } map)
        {
            return;
        }

        if (!_callsListed && (_ended || _count >= map.FirstVector))
        {
            ListCalls(frame, map);
        }

        for (int i = 0; i < _waiting.Count; i++)
        {
            if (TryDeliver(_waiting[i]))
            {
                _waiting.RemoveAt(i--);
            }
        }
    }

    private uint? TrustedWord(int index) =>
        index < _count && FlexWord.Checked(_words[index]) is { Doubt: < Trust.MostWordDoubt } word ? FlexWord.Of(word.Best) : null;

    private BlockInfo? ReadMap()
    {
        var word = BlockInfo.Checked(_words[0]);
        var stated = new BlockInfo(FlexWord.Of(word.Best));
        _mapDoubt = word.Doubt;
        if (word.Doubt < InferredDoubt)
        {
            return stated;
        }

        if (InferMap() is { } inferred)
        {
            bool agree = word.Count > 0 && (stated.FirstAddress, stated.FirstVector) == (inferred.FirstAddress, inferred.FirstVector);
            _mapDoubt = agree ? InferredDoubt * word.Doubt : InferredDoubt;
            return agree ? stated : inferred;
        }

        return _ended && word.Doubt < 0.5f ? stated : null;
    }

    /// <summary>
    /// Saves the phase when its first word is lost. There are as many vector words as address words, and the
    /// first message follows the last vector, so the first vector that has a message shows where both fields begin.
    /// </summary>
    private BlockInfo? InferMap()
    {
        for (int firstVector = 2; firstVector <= BlockInfo.LastFirstVector && firstVector < _count; firstVector++)
        {
            int index = firstVector;
            while (TrustedWord(index) is { } brief && !new FlexVector(brief).HasMessage)
            {
                index++;
            }

            if (TrustedWord(index) is not { } word)
            {
                continue;
            }

            var vector = new FlexVector(word);
            int firstAddress = (2 * firstVector) - vector.FirstWord;
            if (firstAddress is < 1 or > BlockInfo.LastFirstAddress || vector.FirstWord <= index
                || Enumerable.Range(1, firstAddress - 1).Any(i => TrustedWord(i) is null))
            {
                continue;
            }

            bool isLong = FlexAddress.StartsLong(FlexWord.Of(_words[firstAddress + index - firstVector].Best));
            if (ReadMessage(vector, index, isLong) is { Doubt: < Trust.MostWordDoubt })
            {
                return BlockInfo.Create(firstAddress, firstVector);
            }
        }

        return null;
    }

    private void ListCalls(FlexFrame frame, BlockInfo map)
    {
        _callsListed = true;
        int end = Math.Min(map.FirstVector, _count), toVector = map.FirstVector - map.FirstAddress;
        for (int i = map.FirstAddress; i < end; i++)
        {
            bool isLong = i + 1 < end && IsLongAt(i, end);
            var first = isLong ? _words[i] : _words[i].Where(codeword => FlexAddress.IsShort(FlexWord.Of(codeword)), 1);
            var second = _words[isLong ? i + 1 : i];
            if (!isLong && first.Count == 0 && _words[i].Doubt < 0.5f)
            {
                continue;
            }

            var (word, next) = (FlexWord.Of(first.Best), FlexWord.Of(second.Best));
            float doubt = !isLong ? first.Doubt : FlexAddress.IsLong(word, next) ? first.Doubt + second.Doubt : 1;
            long capcode = isLong ? FlexAddress.Capcode(word, next) : FlexAddress.Capcode(word);
            bool priority = i - map.FirstAddress < map.PriorityWords;
            var delivery = new FlexDelivery(frame, phase, capcode, Math.Min(doubt + _mapDoubt, 1), priority, _snrDb);
            _waiting.Add(new Call(delivery, i + toVector, isLong, first.CorrectedBits + (isLong ? second.CorrectedBits : 0)));
            i += isLong ? 1 : 0;
        }

        // A system message has a vector after all the others, and no address: it gets the operator address of its kind.
        for (int i = 1; i < map.FirstAddress; i++)
        {
            if (TrustedWord(i) is { } word && BlockInfo.SystemMessageKind(word) is { } kind)
            {
                var delivery = new FlexDelivery(frame, phase, FlexAddress.FirstOperatorMessaging + kind, _mapDoubt, false, _snrDb);
                _waiting.Add(new Call(delivery, map.FirstVector + toVector, false, 0) { IsSystemMessage = true });
                break;
            }
        }
    }

    /// <summary>Whether two words are a long address. Where one is unreadable, the other decides.</summary>
    private bool IsLongAt(int index, int end)
    {
        uint first = FlexWord.Of(_words[index].Best), second = FlexWord.Of(_words[index + 1].Best);
        bool firstIsRead = _words[index].Doubt < 0.5f, secondIsRead = _words[index + 1].Doubt < 0.5f;
        bool secondStartsAnother = index + 2 < end && FlexAddress.IsLong(second, FlexWord.Of(_words[index + 2].Best));
        return (firstIsRead, secondIsRead) switch
        {
            (true, false) => FlexAddress.StartsLong(first),
            (false, true) => FlexAddress.EndsLong(second) && !secondStartsAnother,
            _ => FlexAddress.IsLong(first, second),
        };
    }

    /// <returns>False if the call has to wait for more words.</returns>
    private bool TryDeliver(Call call)
    {
        int index = call.VectorIndex;
        bool looksIdle = index < _count && _words[index].IsUniform && _words[index].Doubt < Trust.MostWordDoubt;
        if (index + (call.IsLong || looksIdle ? 1 : 0) >= _count)
        {
            return _ended && DeliverUnread(call);
        }

        // Tone-only pagers may close the address field with no vector at all.
        if (index >= _firstMessageWord || looksIdle)
        {
            return call.IsSystemMessage || Deliver(call, new FlexFragment(PageType.Tone, new FlexDetails())
            {
                Doubt = index >= _firstMessageWord || IsIdleFillAt(index) ? 0 : 1,
            });
        }

        var word = FlexWord.Checked(_words[index]);
        if (word.Count == 0)
        {
            return DeliverUnread(call);
        }

        var vector = new FlexVector(FlexWord.Of(word.Best));
        if (!vector.HasMessage)
        {
            return word.Doubt > 0.5f ? DeliverUnread(call) : DeliverBrief(call, vector, word);
        }

        if (word.Doubt < Trust.MostWordDoubt && LiesInPhase(vector, index, call.IsLong) && vector.WordCount > (call.IsLong ? 1 : 0))
        {
            _firstMessageWord = Math.Min(_firstMessageWord, vector.FirstWord);
        }

        return TryDeliverMessage(call, word);
    }

    private bool TryDeliverMessage(Call call, in SoftWord vectors)
    {
        // The vector whose message passes its checksums is the right one.
        FlexFragment? best = null;
        for (int i = 0; i < vectors.Count && best is not { Doubt: < 0.5f }; i++)
        {
            var (codeword, probability) = vectors.Candidates[i];
            var vector = new FlexVector(FlexWord.Of(codeword));
            if (probability < 1e-3f || !vector.HasMessage || !LiesInPhase(vector, call.VectorIndex, call.IsLong))
            {
                continue;
            }

            if (ReadMessage(vector, call.VectorIndex, call.IsLong) is not { } fragment)
            {
                return false;
            }

            // A wrong vector leads to a message that passes as rarely as any wrong message does.
            float doubt = fragment.Doubt + ((1 - probability) / probability * (vector.IsNumeric ? 0.05f : 1e-3f));
            if (doubt < 0.5f || (i == 0 && probability > 0.5f))
            {
                best = fragment with { Doubt = Math.Min(doubt, 1), CorrectedBits = fragment.CorrectedBits + vectors.CorrectedBits };
            }
        }

        return best is null ? DeliverUnread(call) : Deliver(call, best);
    }

    private static bool LiesInPhase(FlexVector vector, int index, bool isLong)
    {
        int fieldWords = vector.WordCount - (isLong ? 1 : 0);
        return vector.WordCount > 0 && (fieldWords == 0 || (vector.FirstWord > index && vector.FirstWord + fieldWords <= FlexMode.PhaseWords));
    }

    /// <returns>Null while words of it are still to come.</returns>
    private FlexFragment? ReadMessage(FlexVector vector, int index, bool isLong)
    {
        int fieldWords = Math.Max(vector.WordCount - (isLong ? 1 : 0), 0);
        int arrived = Math.Clamp(_count - vector.FirstWord, 0, fieldWords);
        if ((arrived < fieldWords && !_ended) || (isLong && index + 1 >= _count))
        {
            return null;
        }

        var field = _words.AsSpan(arrived > 0 ? vector.FirstWord : 0, arrived);
        return FlexMessageReader.ReadMessage(vector, isLong ? [_words[index + 1], .. field] : field);
    }

    private bool DeliverBrief(Call call, FlexVector vector, in SoftWord word)
    {
        FlexFragment fragment;
        if (vector.Type == VectorType.ShortMessage)
        {
            fragment = FlexMessageReader.ReadShort(vector, call.Delivery.Capcode, call.IsLong ? _words[call.VectorIndex + 1] : null);
        }
        else if (Bits.Field(vector.Word, 7, 9) == 1)
        {
            fragment = new FlexFragment(PageType.Tone, new FlexDetails { Format = FlexFormat.Event, Data = Bits.Field(vector.Word, 10, 20) });
        }
        else
        {
            if (Bits.Field(vector.Word, 7, 9) == 0)
            {
                assembler.AddMember(call.Delivery, Bits.Field(vector.Word, 17, 20), Bits.Field(vector.Word, 10, 16), word.Doubt);
            }
            else
            {
                listener.Count("FLEX instruction of a reserved kind");
            }

            return true;
        }

        return call.Delivery.AddressDoubt > 0.5f
            || Deliver(call, fragment with { Doubt = Math.Min(fragment.Doubt + word.Doubt, 1), CorrectedBits = word.CorrectedBits });
    }

    /// <summary>Real fill, unlike the bare carrier after a frame that broke off, follows the phase's pattern.</summary>
    private bool IsIdleFillAt(int index) => _frame?.Mode.IdleAlternates(phase) == true
        ? _words[index + 1].Best == ~_words[index].Best
        : (_words[index].Best | _words[index + 1].Best) == 0;

    /// <summary>The address was called, but with what is unknown.</summary>
    private bool DeliverUnread(Call call) =>
        call.IsSystemMessage || Deliver(call, new FlexFragment(PageType.Tone, new FlexDetails()) { Doubt = 1, Cut = true });

    private bool Deliver(Call call, FlexFragment fragment)
    {
        // Something about a page must be believable, or it could be noise.
        if (fragment.Doubt < 0.5f || call.Delivery.AddressDoubt < (fragment.Content is null ? Trust.MostWordDoubt : 0.5f))
        {
            assembler.Add(call.Delivery, fragment with { CorrectedBits = fragment.CorrectedBits + call.CorrectedBits });
        }

        return true;
    }

    private sealed record Call(FlexDelivery Delivery, int VectorIndex, bool IsLong, int CorrectedBits)
    {
        public bool IsSystemMessage { get; init; }
    }
}
