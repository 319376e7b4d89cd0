using Pagewave.Radio.Files;

namespace Pagewave.Radio;

/// <summary>Reads WAV, FLAC or raw samples from a file or a pipe. The content, not the name, tells WAV and FLAC.</summary>
public sealed class SignalReader : IDisposable
{
    internal const int BlockFloats = 32768;

    private readonly Stream? _ownedStream;
    private readonly ISampleDecoder _decoder;

    private SignalReader(Stream stream, bool ownsStream, SignalReaderOptions options)
    {
        _ownedStream = ownsStream ? stream : null;
        var bytes = new ByteSource(stream);
        (_decoder, int channels, double? rateHz) = OpenDecoder(bytes, options);
        bool isIq = channels == 2;
        if (channels == 2 && rateHz is not null)
        {
            var stereo = new StereoDecoder(_decoder, options.Stereo);
            (_decoder, isIq, Stereo) = (stereo, stereo.Use == StereoUse.Iq, stereo.Use);
        }

        var kind = isIq ? SignalKind.Iq : SignalKind.Audio;
        double sampleRateHz = options.SampleRateHz ?? rateHz ?? 0;
        Format = SignalFormat.RateProblem(kind, sampleRateHz) is { } problem
            ? throw new InvalidDataException(problem)
            : new SignalFormat(kind, sampleRateHz);
    }

    /// <summary>The kind and rate of the samples.</summary>
    public SignalFormat Format { get; }

    /// <summary>How two channels are being read; null for mono and raw input.</summary>
    public StereoUse? Stereo { get; }

    /// <summary>Damage that has been ridden out so far, such as an early end; else null.</summary>
    public string? Warning => _decoder.Warning;

    /// <summary>How much of a file has been read, from 0 to 1.</summary>
    internal double? Progress =>
        _ownedStream is { CanSeek: true, Length: > 0 and var length } ? (double)_ownedStream.Position / length : null;

    /// <summary>Opens a file.</summary>
    /// <exception cref="InvalidDataException">The file is not a signal that can be read; the message says why.</exception>
    public static SignalReader Open(string path, SignalReaderOptions? options = null)
    {
        options ??= new SignalReaderOptions();
        var stream = new FileStream(
            path,
            FileMode.Open,
            FileAccess.Read,
            FileShare.ReadWrite,
            bufferSize: 0,
            FileOptions.SequentialScan
        );
        try
        {
            return new SignalReader(
                stream,
                ownsStream: true,
                options with
                {
                    RawFormat = options.RawFormat ?? RawFormats.OfPath(path),
                }
            );
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    /// <summary>Reads from a stream, which need not be seekable and is left open.</summary>
    /// <exception cref="InvalidDataException">The stream is not a signal that can be read; the message says why.</exception>
    public static SignalReader FromStream(Stream stream, SignalReaderOptions? options = null) =>
        new(stream, ownsStream: false, options ?? new SignalReaderOptions());

    /// <summary>Reads what is at hand, waiting only if there is nothing. Full scale is 1; IQ comes in whole pairs.</summary>
    /// <param name="samples">Room for at least two floats.</param>
    /// <returns>The number of floats, or 0 at the end.</returns>
    public int Read(Span<float> samples)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(samples.Length, 2);
        return _decoder.Read(samples);
    }

    /// <inheritdoc/>
    public void Dispose() => _ownedStream?.Dispose();

    private static (ISampleDecoder Decoder, int Channels, double? RateHz) OpenDecoder(
        ByteSource bytes,
        SignalReaderOptions options
    )
    {
        var start = bytes.Peek(12);
        if (start.IsEmpty)
        {
            throw new InvalidDataException("it is empty");
        }

        if (WavHeader.IsAt(start))
        {
            var header = WavHeader.Read(bytes);
            return (new PcmDecoder(bytes, header.Encoding, header.Channels, header.DataBytes), header.Channels, header.RateHz);
        }

        if (start.StartsWith("fLaC"u8) || (options.SampleRateHz is null && FlacDecoder.FollowsId3Tag(bytes)))
        {
            var flac = new FlacDecoder(bytes);
            return flac.Channels <= 2
                ? (flac, flac.Channels, flac.RateHz)
                : throw new InvalidDataException($"the FLAC header gives {flac.Channels} channels; only 1 or 2 are read");
        }

        if (options.SampleRateHz is null)
        {
            throw new InvalidDataException(
                options.RawFormat is not null ? "raw samples do not say their rate; give it, as in --rate 22050"
                : bytes.Peek(4)
                    is [(byte)'O', (byte)'g', (byte)'g', (byte)'S', ..]
                        or [0xFF, 0xFB or 0xF3, ..]
                        or [(byte)'I', (byte)'D', (byte)'3', ..]
                    ? "MP3 and Ogg are not read; convert it to WAV, for example with sox or ffmpeg"
                : "it is not WAV or FLAC; if it is raw samples, give their format and rate, as in --format s16 --rate 22050"
            );
        }

        var format = options.RawFormat ?? RawFormat.S16;
        int channels = RawFormats.KindOf(format) == SignalKind.Iq ? 2 : 1;
        return (new PcmDecoder(bytes, RawFormats.EncodingOf(format), channels, null), channels, null);
    }
}
