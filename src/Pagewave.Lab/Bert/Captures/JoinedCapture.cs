namespace Pagewave.Lab.Bert.Captures;

/// <summary>Audio files that were recorded together, as the channels of one capture, in the order given.</summary>
internal sealed class JoinedCapture : ICapture
{
    private readonly (string Name, AudioCapture Audio)[] _parts;
    private float[] _partValues = [];
    private long _rows;

    /// <summary>The parts stay the caller's to dispose of.</summary>
    public JoinedCapture(IEnumerable<(string Name, ICapture Capture)> parts)
    {
        _parts = [.. parts.Select(part => (part.Name, part.Capture as AudioCapture ?? throw NotAudio(part.Name)))];
        foreach (var (name, audio) in _parts.Where(part => part.Audio.RateHz != RateHz))
        {
            throw new InvalidDataException(
                FormattableString.Invariant($"it has {RateHz} samples a second, but {name} has {audio.RateHz}; record them alike")
            );
        }

        Channels = _parts.Sum(part => part.Audio.Channels);
    }

    public int Channels { get; }

    public bool IsSmooth => true;

    private double RateHz => _parts[0].Audio.RateHz;

    public int Read(Span<double> timesS, Span<float> values)
    {
        Array.Resize(ref _partValues, values.Length);
        int? rows = null;
        int firstChannel = 0;
        foreach (var (name, audio) in _parts)
        {
            int count = Fill(audio, timesS);
            if (count != (rows ??= count))
            {
                double endS = (_rows + Math.Min(count, rows.Value)) / RateHz;
                string cause = count < rows ? $"{name} ends before it" : $"it ends before {name}";
                throw new InvalidDataException(FormattableString.Invariant($"{cause}, at {endS:F3} s; cut them to one length"));
            }

            for (int i = 0; i < count * audio.Channels; i++)
            {
                values[(i / audio.Channels * Channels) + firstChannel + (i % audio.Channels)] = _partValues[i];
            }

            firstChannel += audio.Channels;
        }

        _rows += rows ?? 0;
        return rows ?? 0;
    }

    public void Dispose() { }

    private static InvalidDataException NotAudio(string name) =>
        new($"only WAV and FLAC files can be joined, and {name} is neither; put all columns in one table");

    private int Fill(AudioCapture audio, Span<double> timesS)
    {
        int count = 0;
        while (
            count < timesS.Length && audio.Read(timesS[count..], _partValues.AsSpan(count * audio.Channels)) is > 0 and var more
        )
        {
            count += more;
        }

        return count;
    }
}
