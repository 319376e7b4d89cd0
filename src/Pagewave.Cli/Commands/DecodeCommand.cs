using System.CommandLine;
using Pagewave.Cli.Output;
using Pagewave.Common.Text;
using Pagewave.Protocols;
using Pagewave.Protocols.Pocsag;
using Pagewave.Radio;
using static Pagewave.Cli.Commands.SharedOptions;

namespace Pagewave.Cli.Commands;

internal sealed class DecodeCommand : Command
{
    private readonly Argument<string[]> _sources = new("SOURCE")
    {
        Description = "A WAV, FLAC or raw file, or - for standard input.",
        Arity = ArgumentArity.ZeroOrMore,
    };
    private readonly Option<string> _format = Text(
        "--format",
        "FORMAT",
        "Raw samples: s16 (default) or f32 audio; cu8, cs8, cs16 or cf32 IQ."
    );
    private readonly Option<string> _rate = Text("--rate", "HZ", "Samples a second, such as 22050 or 48k. Raw samples need it.");
    private readonly Option<string> _center = Text(
        "--center",
        "HZ",
        "The frequency that was tuned, such as 169.65M, for the page record."
    );
    private readonly Option<string> _stereo = Text(
        "--stereo",
        "USE",
        "What two channels are: auto (default), iq, left or right."
    );
    private readonly Option<bool> _json = Switch("--json", "Print one JSON object a page.");
    private readonly Option<bool> _csv = Switch("--csv", "Print a CSV table.");
    private readonly Option<bool> _noText = Switch("--no-text", "Leave the content of pages out.");
    private readonly Option<bool> _words = Switch(
        "--words",
        "Also print each frame's codewords and error counts (to standard error with --json or --csv)."
    );
    private readonly Option<string[]> _addresses = new("--address")
    {
        HelpName = "LIST",
        Description = "Only these addresses, as in 1234567,200-299.",
    };
    private readonly Option<string[]> _excluded = new("--exclude") { HelpName = "LIST", Description = "Not these addresses." };
    private readonly Option<string[]> _modes = new("--mode")
    {
        HelpName = "LIST",
        Description = "Only these modes or protocols, as in flex,pocsag1200.",
    };
    private readonly Option<string> _pocsagType = Text(
        "--pocsag-type",
        "TYPE",
        "Read POCSAG messages as alpha or numeric, instead of auto."
    );
    private readonly Option<string> _charset = Charset();
    private readonly Option<bool> _noSkyper = Switch(
        "--no-skyper",
        "Leave Skyper rubrics (RICs 4512 and 4520) as they are sent."
    );
    private readonly Option<bool> _quiet = Switch("--quiet", "Print no summary.", "-q");
    private readonly StandardStreams _streams;

    public DecodeCommand(StandardStreams streams)
        : base("decode", "Turn a signal into pages. Protocol, speed, polarity and carrier are found by themselves.")
    {
        _streams = streams;
        Arguments.Add(_sources);
        this.AddAll(
            _format,
            _rate,
            _center,
            _stereo,
            _json,
            _csv,
            _noText,
            _words,
            _addresses,
            _excluded,
            _modes,
            _pocsagType,
            _charset,
            _noSkyper,
            _quiet
        );
        SetAction(Run);
    }

    private static List<PagingMode>? ParseModes(string[] lists) =>
        lists.Length == 0
            ? null
            :
            [
                .. lists
                    .SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries))
                    .SelectMany(name =>
                        PagingMode.All.Where(mode => mode.Protocol.Equals(name, StringComparison.OrdinalIgnoreCase)).ToList()
                            is [_, ..] family
                            ? family
                            : [PagingMode.Parse(name)]
                    ),
            ];

    private int Run(ParseResult parsed)
    {
        string[] sources = parsed.GetValue(_sources) ?? [];
        bool json = parsed.GetValue(_json),
            csv = parsed.GetValue(_csv),
            words = parsed.GetValue(_words);
        string? misuse =
            sources.Length == 0 ? "name a file to decode, or - for standard input"
            : Array.Find(sources, source => source is ['-', _, ..] && !File.Exists(source)) is { } unknown
                ? $"there is no option '{unknown}'"
            : json && csv ? "choose one of --json and --csv"
            : words && parsed.GetValue(_noText) ? "--words would show the content that --no-text leaves out; choose one"
            : null;
        if (misuse is not null)
        {
            throw new UserException(misuse, this);
        }

        var reading = new SignalReaderOptions
        {
            RawFormat = parsed.Choice<RawFormat>(_format),
            SampleRateHz = parsed.Hertz(_rate),
            Stereo = parsed.Choice<StereoUse>(_stereo) ?? StereoUse.Auto,
        };
        var options = ParseDecodeOptions(parsed);
        var select = ParseSelection(parsed);
        using var table = csv ? new PageTable(_streams.Output) : null;
        bool Print(Page page)
        {
            if (select(page) is not { } shown)
            {
                return false;
            }

            table?.Write(shown);
            _streams.Output.Write(csv ? "" : (json ? shown.ToJson() : PageLine.Format(shown, _streams.UsesColour)) + "\n");
            _streams.Output.Flush();
            return true;
        }

        // One bad file does not cost the pages in the others.
        int status = 0;
        foreach (string source in sources)
        {
            try
            {
                Decode(
                    source,
                    reading,
                    options,
                    new DecodeReport(
                        Print,
                        !words ? null
                            : json || csv ? _streams.Error
                            : _streams.Output
                    ),
                    parsed.GetValue(_quiet)
                );
            }
            catch (UserException error)
            {
                _streams.Report(error.Message);
                status = Program.Failure;
            }
        }

        return status;
    }

    private DecodeOptions ParseDecodeOptions(ParseResult parsed) =>
        new()
        {
            Modes = ParseModes(parsed.GetValue(_modes) ?? []),
            Charset = parsed.Choice<PocsagCharset>(_charset) ?? PocsagCharset.US,
            Skyper = !parsed.GetValue(_noSkyper),
            PocsagType = parsed.GetValue(_pocsagType)?.ToLowerInvariant() switch
            {
                null or "auto" => null,
                "alpha" => PageType.Alpha,
                "numeric" => PageType.Numeric,
                var other => throw new FormatException($"--pocsag-type '{other}' is unknown; use one of auto, alpha, numeric"),
            },
        };

    /// <summary>
    /// A page as it is to be shown, or null if it is filtered out. A group call counts as a page to each of its
    /// members.
    /// </summary>
    private Func<Page, Page?> ParseSelection(ParseResult parsed)
    {
        var (only, except) = (
            new AddressSet(_addresses.Name, parsed.GetValue(_addresses) ?? []),
            new AddressSet(_excluded.Name, parsed.GetValue(_excluded) ?? [])
        );
        long? centerHz = (long?)parsed.Hertz(_center);
        bool noText = parsed.GetValue(_noText);
        bool IsWanted(long address) => (only.IsEmpty || only.Contains(address)) && !except.Contains(address);
        bool IsShown(Page page) =>
            page.Recipients.Count == 0
                ? IsWanted(page.Address)
                : !except.Contains(page.Address) && (only.Contains(page.Address) || page.Recipients.Any(IsWanted));
        return page =>
            !IsShown(page) ? null
            : noText ? page with { FrequencyHz = centerHz, Text = null, DoubtfulCharacters = [] }
            : page with { FrequencyHz = centerHz };
    }

    private void Decode(string source, SignalReaderOptions reading, DecodeOptions options, DecodeReport report, bool quiet)
    {
        using var reader = UserException.About(source, () =>
            source == "-" ? SignalReader.FromStream(_streams.OpenInput(), reading) : SignalReader.Open(source, reading)
        );
        var receiver = new Receiver(reader.Format, report, options);
        float[] block = new float[SignalReader.BlockFloats];
        Func<int> read = () => reader.Read(block);
        long floats = 0;
        try
        {
            while (UserException.About(source, read) is > 0 and var count)
            {
                floats += count;
                receiver.Process(block.AsSpan(0, count));
            }
        }
        catch (UserException)
        {
            receiver.Finish();
            throw;
        }

        receiver.Finish();
        string name = UserException.NameOf(source);
        if (floats == 0)
        {
            throw new UserException($"{name}: it holds no samples");
        }

        if (reader.Warning is { } warning)
        {
            _streams.Report($"{name}: {warning}");
        }

        var format = reader.Format;
        string description =
            FormattableString.Invariant($"{(format.Kind == SignalKind.Iq ? "IQ" : "audio")} at {format.SampleRateHz} Hz")
            + reader.Stereo switch
            {
                StereoUse.Left => " (left channel)",
                StereoUse.Right => " (right channel)",
                StereoUse.Iq => " (two channels)",
                _ => "",
            };
        foreach (string line in quiet ? [] : report.Summary(floats / format.FloatsPerSample / format.SampleRateHz, description))
        {
            _streams.Report($"{name}: {line}");
        }
    }
}
