using System.CommandLine;
using System.Globalization;
using Pagewave.Cli.Output;
using Pagewave.Common.Text;
using Pagewave.Radio;
using Pagewave.Radio.Sources;
using static Pagewave.Cli.Commands.SharedOptions;

namespace Pagewave.Cli.Commands;

/// <summary>The flags that describe a SOURCE, for every command that takes one.</summary>
internal sealed class SourceOptions
{
    public const string SourceHelp = "A file, - for standard input, rtl_tcp://host:port, udp://host:port or soundcard[:name].";

    private const double LeastGainDb = -10;
    private const double MostGainDb = 60;
    private const int MostPpm = 1000;

    private readonly Option<string> _format =
        Text("--format", "FORMAT", "Raw samples: s16 (default) or f32 audio; cu8, cs8, cs16 or cf32 IQ.");
    private readonly Option<string> _rate = Text("--rate", "HZ", "Samples a second, such as 22050 or 2.4M. Raw samples need it.");
    private readonly Option<string> _center =
        Text("--center", "HZ", "The frequency that was tuned, or that rtl_tcp is to tune, such as 929.5M.");
    private readonly Option<string[]> _frequencies = new("--freq")
    {
        HelpName = "LIST",
        Description = "Only these channels of IQ, as in 929.6125M,929.6625M; offsets such as -25k if there is no centre.",
    };
    private readonly Option<string> _stereo =
        Text("--stereo", "USE", "What two channels are: auto (default), iq, left or right.");
    private readonly Option<string> _start = Text("--start", "TIME", "When a recording began, as in 2024-01-02T03:04:05Z.");
    private readonly Option<string> _live =
        Text("--live", "WHEN", "Whether a pipe is live: auto (default: by its pace), yes or no.");
    private readonly Option<string> _gain = Text("--gain", "DB", "rtl_tcp: the tuner's gain in dB, or auto.");
    private readonly Option<string> _ppm =
        Text("--ppm", "PPM", "rtl_tcp: the dongle's frequency error, in whole parts per million.");
    private readonly Option<bool> _biasTee = Switch("--bias-tee", "rtl_tcp: put power on the antenna socket.");

    private enum LiveChoice
    {
        Auto,
        Yes,
        No,
    }

    /// <summary>
    /// Opens a source, with its events reported on standard error. It fails as <see cref="SignalSource.Open"/> does.
    /// </summary>
    public static SignalSource Open(string source, SourceSettings settings, StandardStreams streams, CancellationToken cancel)
    {
        if (!settings.Tuner.IsEmpty && !NetworkAddress.IsRtlTcp(source))
        {
            throw new FormatException("--gain, --ppm and --bias-tee are for rtl_tcp://; set them in the program that receives");
        }

        void Report(SourceEvent happened) => streams.Report($"{UserException.NameOf(source)}: {happened.Message}");
        var connected = settings with { OpenInput = streams.OpenInput, Clock = streams.Clock, OnEvent = Report };
        return SignalSource.Open(source, connected, cancel);
    }

    /// <summary>The parser takes a mistyped option for a SOURCE; this finds one.</summary>
    public static string? UnknownOptionAmong(string[] sources) =>
        Array.Find(sources, source => source is ['-', _, ..] && !File.Exists(source));

    public void AddTo(Command command) =>
        command.AddAll(_format, _rate, _center, _frequencies, _stereo, _start, _live, _gain, _ppm, _biasTee);

    /// <exception cref="FormatException">A value is malformed.</exception>
    public SourceSettings Parse(ParseResult parsed) =>
        new()
        {
            RawFormat = parsed.Choice<RawFormat>(_format),
            SampleRateHz = parsed.Hertz(_rate),
            CenterHz = parsed.GetValue(_center) is { } center ? ParseFrequency(_center.Name, center) : null,
            FrequenciesHz = parsed.GetValue(_frequencies) is [_, ..] lists ? ParseFrequencies(lists) : [],
            Stereo = parsed.Choice<StereoUse>(_stereo) ?? StereoUse.Auto,
            StartTime = parsed.GetValue(_start) is { } start ? ParseTime(start) : null,
            Live = parsed.GetValue(_live) is null ? null : ParseLive(parsed),
            Tuner = ParseTuner(parsed),
        };

    /// <summary>So few hertz can only be megahertz without their M.</summary>
    private static long ParseFrequency(string option, string text) =>
        Quantity.ParseHz(option, text) is >= 1000 and var hertz
            ? (long)Math.Round(hertz)
            : throw new FormatException($"{option} '{text}' is in hertz; for megahertz add M, as in 169.65M");

    private long[] ParseFrequencies(string[] lists) =>
        [.. lists.SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries)).Select(ParseChannel).Distinct()];

    private long ParseChannel(string text) =>
        text switch
        {
            "0" => 0,
            ['-', .. var offset] => -ParseFrequency(_frequencies.Name, offset),
            _ => ParseFrequency(_frequencies.Name, text),
        };

    private bool? ParseLive(ParseResult parsed) =>
        parsed.Choice<LiveChoice>(_live) is { } choice and not LiveChoice.Auto ? choice == LiveChoice.Yes : null;

    private DateTimeOffset ParseTime(string text)
    {
        string[] forms = ["yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK", "yyyy-MM-dd'T'HH:mmK"];
        return DateTimeOffset.TryParseExact(
                text.Trim().Replace(' ', 'T'), forms, CultureInfo.InvariantCulture, DateTimeStyles.AssumeLocal, out var time)
            && time.Year is >= 1970 and < 9000
            ? time
            : throw new FormatException($"{_start.Name} '{text}' should be a date and time, such as 2024-01-02T03:04:05Z");
    }

    private TunerSettings ParseTuner(ParseResult parsed)
    {
        string? gain = parsed.GetValue(_gain);
        bool automatic = "auto".Equals(gain, StringComparison.OrdinalIgnoreCase);
        return new TunerSettings
        {
            AutomaticGain = automatic,
            GainDb = gain is null || automatic ? null : ParseGain(gain),
            Ppm = parsed.GetValue(_ppm) is { } ppm ? ParsePpm(ppm) : null,
            BiasTee = parsed.GetValue(_biasTee),
        };
    }

    private double ParseGain(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double gainDb)
        && gainDb is >= LeastGainDb and <= MostGainDb
            ? gainDb
            : throw new FormatException($"{_gain.Name} '{text}' should be auto, or {LeastGainDb} to {MostGainDb} dB");

    private int ParsePpm(string text) =>
        int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out int ppm) && ppm is >= -MostPpm and <= MostPpm
            ? ppm
            : throw new FormatException($"{_ppm.Name} '{text}' should be a whole number from -{MostPpm} to {MostPpm}");
}
