using System.Globalization;
using System.Text;
using Pagewave.Common.Text;
using Pagewave.Protocols;
using Pagewave.Protocols.Pocsag;
using Pagewave.Protocols.Records;

namespace Pagewave.Cli.Output;

/// <summary>A page as one aligned line for people: offset, mode, address, type, a mark if damaged, and the text.</summary>
internal static class PageLine
{
    private const string DoubtOn = "\e[4;33m";
    private const string DamageOn = "\e[31m";
    private const string Off = "\e[0m";

    public static string Format(Page page, bool colour)
    {
        string function = page.Details is PocsagDetails { Function: { } bits } ? $"/{bits}" : "";
        var line = new StringBuilder().Append(
            CultureInfo.InvariantCulture,
            $"{page.OffsetSeconds,9:F3}  {page.Mode.Name,-10}  {page.Address,10}{function,-2}{(page.AddressDoubtful ? '?' : ' ')} {EnumNames.Of(page.Type),-7} "
        );
        line.Append(
            !page.Damaged ? "  "
            : colour ? $"{DamageOn}!{Off} "
            : "! "
        );
        if (page.Recipients.Count > 0)
        {
            line.Append("‹to ").AppendJoin(' ', page.Recipients).Append("› ");
        }

        if (page.Details is PocsagDetails { Rubric: { } rubric } details)
        {
            line.Append(
                CultureInfo.InvariantCulture,
                $"‹rubric {rubric}{(details.RubricSlot is { } slot ? $", slot {slot}" : "")}› "
            );
        }

        AppendText(line, SafeText.Visible(page.Text ?? ""), page.DoubtfulCharacters, colour);
        if (page.Damaged)
        {
            line.Append(page.Text is null ? "" : " ").Append(page.Incomplete ? "‹damaged, part missing›" : "‹damaged›");
        }

        return page.Text is null ? line.ToString().TrimEnd() : line.ToString();
    }

    private static void AppendText(StringBuilder line, string text, IReadOnlyList<int> doubtful, bool colour)
    {
        int next = 0;
        bool inDoubt = false;
        for (int i = 0; i <= text.Length; i++)
        {
            bool isDoubtful = i < text.Length && next < doubtful.Count && doubtful[next] == i;
            next += isDoubtful ? 1 : 0;
            if (isDoubtful != inDoubt)
            {
                line.Append(
                    (isDoubtful, colour) switch
                    {
                        (true, true) => DoubtOn,
                        (true, false) => "«",
                        (false, true) => Off,
                        _ => "»",
                    }
                );
                inDoubt = isDoubtful;
            }

            line.Append(text, i, i < text.Length ? 1 : 0);
        }
    }
}
