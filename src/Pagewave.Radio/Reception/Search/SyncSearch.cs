using Pagewave.Dsp.Vectors;
using Pagewave.Protocols.Air;

namespace Pagewave.Radio.Reception.Search;

/// <summary>The cheap search that runs whenever no burst is locked: every protocol's sync words, in every frequency track.</summary>
internal sealed class SyncSearch
{
    private readonly Signal _signal;
    private readonly FrequencyTracks _tracks;
    private readonly PatternSearch[] _patterns;
    private readonly List<SyncCandidate> _found = [];
    private readonly float[] _sums;
    private readonly int _samplesBefore;
    private readonly int _samplesAfter;
    private readonly int _mostSamples;
    private long _position;

    public SyncSearch(Signal signal, IProtocolDecoder[] decoders)
    {
        _signal = signal;
        _tracks = new FrequencyTracks(signal);
        _patterns = [.. decoders.SelectMany(decoder => decoder.SyncPatterns.Select(pattern => new PatternSearch(decoder, pattern, signal)))];
        foreach (var pattern in _patterns)
        {
            _samplesBefore = Math.Max(_samplesBefore, pattern.SamplesBefore);
            _samplesAfter = Math.Max(_samplesAfter, pattern.SamplesAfter);
        }

        _mostSamples = (int)(2 * FrontEnd.StepSeconds * signal.RateHz);
        _sums = Kernels.Allocate(_samplesBefore + _mostSamples + _samplesAfter + 1);

        // A recording may start on the very first bit of a sync word, or just after it.
        _position = -_samplesAfter / 8;
    }

    /// <summary>No word that starts before this is still to be found.</summary>
    public long Position => _position;

    /// <summary>Must follow each step of the signal, whether or not a search does.</summary>
    public void Update() => _tracks.Update();

    /// <summary>Gives up all that lies before a position, found or not.</summary>
    public void SkipTo(long position)
    {
        _position = Math.Max(_position, position);
        RemoveBefore(position);
    }

    /// <summary>Searches as far as the signal allows.</summary>
    public void Scan()
    {
        SkipTo(_signal.Real.Oldest + _signal.WindowSamples);
        for (long end = _tracks.End - _samplesAfter; _position < end;)
        {
            long to = Math.Min(end, _position + _mostSamples), origin = _position - _samplesBefore;
            foreach (var track in _tracks.Tracks)
            {
                Kernels.Widest.RunningSum(track.From(origin), _sums, (int)(to + _samplesAfter - origin));
                foreach (var pattern in _patterns)
                {
                    pattern.Scan(_sums, origin, _position, to, _found);
                }
            }

            _position = to;
        }
    }

    /// <summary>The earliest candidate with no better one overlapping it, once that is certain.</summary>
    public SyncCandidate? Peek()
    {
        while (_found.Count > 0)
        {
            int first = 0;
            for (int i = 1; i < _found.Count; i++)
            {
                first = _found[i].Position < _found[first].Position ? i : first;
            }

            // Part of a sync word, shifted or inverted, can look like a weak whole one.
            var candidate = _found[first];
            double end = EndOf(candidate);
            bool beaten = false;
            foreach (var other in _found)
            {
                beaten |= other.Position < end && other.Score > candidate.Score;
            }

            if (!beaten)
            {
                return end <= _position ? candidate : null;
            }

            _found.RemoveAt(first);
        }

        return null;
    }

    /// <summary>Forgets a candidate and the lesser ones that overlap it.</summary>
    public void Remove(in SyncCandidate candidate) => RemoveBefore(EndOf(candidate));

    private void RemoveBefore(double end)
    {
        for (int i = _found.Count - 1; i >= 0; i--)
        {
            if (_found[i].Position < end)
            {
                _found.RemoveAt(i);
            }
        }
    }

    private double EndOf(in SyncCandidate candidate) => candidate.Position + ((candidate.Word.Length - 1) * _signal.RateHz / candidate.Pattern.Baud);
}
