using System.CommandLine;
using Pagewave.Hosting;
using Pagewave.Protocols;
using Pagewave.Radio.Sources;

namespace Pagewave.Cli.Commands;

/// <summary>The flags that say how a source is read and decoded. Each is also a key of a [[source]] table.</summary>
internal sealed class SignalFlags
{
    private readonly SourceOptions _source = new();
    private readonly DecodingOptions _decoding = new();

    /// <summary>Reads the keys as the flags that they stand for, so that the two can never differ.</summary>
    public static (SourceSettings, DecodeOptions) Read(Settings table)
    {
        var flags = new SignalFlags();
        var command = new Command("source");
        flags.AddTo(command);
        var words = new List<string>();
        var result = flags.Parse(command.Parse(words));
        foreach (var option in command.Options)
        {
            string key = option.Name.TrimStart('-').Replace('-', '_');
            if (option is Option<bool> ? table.Flag(key) == true : table.Has(key))
            {
                // The flags are parsed anew after each key, so that a mistake is laid at that key's line.
                words.AddRange(option is Option<bool> ? [option.Name] : [option.Name, string.Join(',', table.Texts(key))]);
                result = table.At(key, () => flags.ParseAsKeys(command, words, option, key));
            }
        }

        return result;
    }

    public void AddTo(Command command)
    {
        _source.AddTo(command);
        _decoding.AddTo(command);
    }

    public (SourceSettings Signal, DecodeOptions Decoding) Parse(ParseResult parsed) =>
        (_source.Parse(parsed), _decoding.Parse(parsed));

    private (SourceSettings, DecodeOptions) ParseAsKeys(Command command, List<string> words, Option latest, string key)
    {
        try
        {
            var parsed = command.Parse(words, new ParserConfiguration { ResponseFileTokenReplacer = null });
            return parsed.Errors is [var error, ..] ? throw new FormatException(error.Message) : Parse(parsed);
        }
        catch (FormatException error)
        {
            throw new FormatException(error.Message.Replace(latest.Name, key, StringComparison.Ordinal), error);
        }
    }
}
