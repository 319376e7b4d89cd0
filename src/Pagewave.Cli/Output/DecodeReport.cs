using System.Globalization;
using Pagewave.Protocols;
using Pagewave.Protocols.Air;

namespace Pagewave.Cli.Output;

/// <summary>Takes one source's results: prints pages and words as they come, and keeps the figures for a summary.</summary>
/// <param name="print">Prints a page, and says whether the filters let it through.</param>
/// <param name="wordsOutput">Where codewords go, or null.</param>
internal sealed class DecodeReport(Func<Page, bool> print, TextWriter? wordsOutput) : IDecodeListener
{
    private const int WordsPerLine = 8;

    private readonly Dictionary<string, string> _notes = [];
    private readonly Dictionary<string, int> _counts = [];
    private long _pages;
    private long _damaged;
    private long _filteredOut;

    public bool WantsWords => wordsOutput is not null;

    public void OnPage(Page page)
    {
        bool printed = print(page);
        _pages += printed ? 1 : 0;
        _damaged += printed && page.Damaged ? 1 : 0;
        _filteredOut += printed ? 0 : 1;
    }

    public void OnWords(WordListing listing)
    {
        wordsOutput?.WriteLine(
            string.Create(
                CultureInfo.InvariantCulture,
                $"{listing.OffsetSeconds,9:F3}  {listing.Mode.Name,-10}  {listing.Heading}"
            )
        );
        foreach (var (row, words) in listing.Words.Chunk(WordsPerLine).Index())
        {
            var cells = words.Select(word => $"{word.Bits:X8}:{word.Errors?.ToString(CultureInfo.InvariantCulture) ?? "?"}");
            wordsOutput?.WriteLine($"{row * WordsPerLine,13}  {string.Join(' ', cells)}");
        }

        wordsOutput?.Flush();
    }

    public void Count(string what) => _counts[what] = _counts.GetValueOrDefault(what) + 1;

    public void Announce(string what, string value) => _notes[what] = value;

    public IEnumerable<string> Summary(double seconds, string description)
    {
        yield return string.Create(CultureInfo.InvariantCulture, $"{_pages} page{(_pages == 1 ? "" : "s")}, {_damaged} damaged")
            + (_filteredOut > 0 ? $", {_filteredOut} filtered out" : "")
            + string.Create(CultureInfo.InvariantCulture, $", in {seconds:F1} s of {description}");
        if (_counts.Count > 0)
        {
            yield return "heard " + string.Join(", ", _counts.Select(count => $"{count.Value} × {count.Key}"));
        }

        if (_notes.Count > 0)
        {
            yield return string.Join("; ", _notes.Select(note => $"{note.Key} {note.Value}"));
        }

        if (_pages + _filteredOut == 0)
        {
            yield return _counts.Count > 0
                ? "no pages: there is paging here, but it was idle, too weak or not of a kind that was asked for"
                : "no pages: check the rate and format, and that this is FM audio from a paging channel, or IQ tuned within 4 kHz of one";
        }
    }
}
