using System.CommandLine;
using Pagewave.Common.Text;
using Pagewave.Protocols;
using static Pagewave.Cli.Commands.SharedOptions;

namespace Pagewave.Cli.Commands;

/// <summary>The flags that choose which pages are shown, and how much of them.</summary>
internal sealed class SelectionOptions
{
    private readonly Option<string[]> _addresses = new("--address")
    {
        HelpName = "LIST",
        Description = "Only these addresses, as in 1234567,200-299.",
    };
    private readonly Option<string[]> _excluded = new("--exclude") { HelpName = "LIST", Description = "Not these addresses." };
    private readonly Option<bool> _noText = Switch("--no-text", "Leave the content of pages out.");

    public void AddTo(Command command) => command.AddAll(_addresses, _excluded, _noText);

    public bool HidesText(ParseResult parsed) => parsed.GetValue(_noText);

    /// <summary>
    /// A page as it is to be shown, or null if it is filtered out. A group call counts as a page to each of its members.
    /// </summary>
    /// <exception cref="FormatException">A list is malformed.</exception>
    public Func<Page, Page?> Parse(ParseResult parsed)
    {
        var only = new AddressSet(_addresses.Name, parsed.GetValue(_addresses) ?? []);
        var except = new AddressSet(_excluded.Name, parsed.GetValue(_excluded) ?? []);
        bool noText = HidesText(parsed);
        bool IsWanted(long address) => (only.IsEmpty || only.Contains(address)) && !except.Contains(address);
        bool IsShown(Page page) =>
            page.Recipients.Count == 0
                ? IsWanted(page.Address)
                : !except.Contains(page.Address) && (only.Contains(page.Address) || page.Recipients.Any(IsWanted));
        return page =>
            !IsShown(page) ? null
            : noText ? page.WithoutContent()
            : page;
    }
}
