namespace Pagewave.Radio.Files;

/// <summary>Passes two channels on as IQ, or picks the one that holds the audio.</summary>
internal sealed class StereoDecoder : ISampleDecoder
{
    private const int JudgedFloats = 16384;

    private readonly ISampleDecoder _inner;
    private readonly float[] _pairs = new float[JudgedFloats];
    private long _silentPairs;
    private int _start;
    private int _end;

    public StereoDecoder(ISampleDecoder inner, StereoUse use)
    {
        _inner = inner;
        Use = use == StereoUse.Auto ? Judge() : use;
    }

    public StereoUse Use { get; }

    public string? Warning => _inner.Warning;

    /// <summary>Keeps only the left or the right of some pairs, in place, if one is chosen; returns the floats that remain.</summary>
    public static int Pick(Span<float> pairs, StereoUse use)
    {
        if (use is not (StereoUse.Left or StereoUse.Right))
        {
            return pairs.Length;
        }

        for (int i = 0, at = use == StereoUse.Right ? 1 : 0; at < pairs.Length; i++, at += 2)
        {
            pairs[i] = pairs[at];
        }

        return pairs.Length / 2;
    }

    public int Read(Span<float> samples)
    {
        int floatsPerPair = Use == StereoUse.Iq ? 2 : 1,
            room = samples.Length / floatsPerPair;
        if (_silentPairs > 0)
        {
            int silent = (int)Math.Min(_silentPairs, room);
            _silentPairs -= silent;
            samples[..(silent * floatsPerPair)].Clear();
            return silent * floatsPerPair;
        }

        if (_start == _end)
        {
            (_start, _end) = (0, _inner.Read(_pairs));
        }

        int count = Math.Min((_end - _start) / 2, room) * floatsPerPair;
        for (int i = 0, at = _start + (Use == StereoUse.Right ? 1 : 0), step = 2 / floatsPerPair; i < count; i++, at += step)
        {
            samples[i] = _pairs[at];
        }

        _start += count * 2 / floatsPerPair;
        return count;
    }

    /// <summary>
    /// I and Q have the same power and are uncorrelated. The same audio twice, or audio on one side, is neither.
    /// </summary>
    private StereoUse Judge()
    {
        // A squelch may hold both channels at zero, or at one step of dither, for as long as it likes.
        while (_end < _pairs.Length && _inner.Read(_pairs.AsSpan(_end)) is > 0 and var count)
        {
            bool silent = _end == 0 && IsSilent(_pairs.AsSpan(0, count));
            _silentPairs += silent ? count / 2 : 0;
            _end += silent ? 0 : count;
        }

        double left = 0,
            right = 0,
            product = 0;
        for (int i = 2; i < _end; i += 2)
        {
            // Differences leave out any steady offset.
            double x = _pairs[i] - _pairs[i - 2],
                y = _pairs[i + 1] - _pairs[i - 1];
            (left, right, product) = (left + (x * x), right + (y * y), product + (x * y));
        }

        return right > 4 * left ? StereoUse.Right
            : left < 4 * right && product * product < 0.25 * left * right ? StereoUse.Iq
            : StereoUse.Left;
    }

    private static bool IsSilent(ReadOnlySpan<float> values)
    {
        foreach (float value in values)
        {
            if (value is not (0 or 1f / 32768 or -1f / 32768))
            {
                return false;
            }
        }

        return true;
    }
}
