using Pagewave.Protocols.Records;

namespace Pagewave.Common.Text;

/// <summary>Addresses and ranges, written as in <c>1234567,200-299</c>.</summary>
internal sealed class AddressSet
{
    private readonly List<(long First, long Last)> _ranges = [];

    public AddressSet(string option, string[] lists)
    {
        foreach (string list in lists)
        {
            foreach (string item in list.Split(',', StringSplitOptions.TrimEntries))
            {
                string[] ends = item.Split('-', 2, StringSplitOptions.TrimEntries);
                long first = FieldReader.ParseWhole(option, ends[0]),
                    last = FieldReader.ParseWhole(option, ends[^1]);
                _ranges.Add(
                    first <= last
                        ? (first, last)
                        : throw new FormatException($"{option} '{item}' runs backwards; write {last}-{first}")
                );
            }
        }
    }

    public bool IsEmpty => _ranges.Count == 0;

    public bool Contains(long address) => _ranges.Exists(range => address >= range.First && address <= range.Last);
}
