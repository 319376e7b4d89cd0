using System.Text;
using Pagewave.Common.Text;

namespace Pagewave.Tests.Common;

public sealed class CsvRecordsTests
{
    private static readonly CsvLayout Layout = new("name,power_w", "name")
    {
        Required = ["name", "power_w"],
        Aliases = { ["site"] = "name" },
    };

    [Theory]
    [InlineData("name,power_w\na,1234.5", 1234.5)]
    [InlineData("Name\nSite;Power (W)\na;1234,5", 1234.5)]
    [InlineData("name;power_w\na;1.234,5", 1234.5)]
    [InlineData("name;power_w\na;1,500", 1.5)]
    [InlineData("name;power_w\na;1.500", 1.5)]
    [InlineData("name\tpower_w\na\t1\u00A0234,5", 1234.5)]
    [InlineData("name,power_w\na,\"1,234.5\"", 1234.5)]
    [InlineData("name,power_w\na,\"45,123\"", 45.123)]
    [InlineData("name,power_w\na,\"0,125\"", 0.125)]
    [InlineData("name,power_w\na, \u22121.5E+02 ", -150)]
    public void NumbersAreReadAsTheyWereMeant(string table, double value) =>
        Assert.Equal(value, Assert.Single(CsvRecords.Read(table, Layout)).Number("power_w", -200, 5000));

    [Theory]
    [InlineData("name,power_w\n\na,\"1,500\"", "line 3, column power_w: '1,500' could be 1.5 or 1500")]
    [InlineData("name;power_w;height\na;1.500;2,5", "could be 1.5 or 1500")]
    [InlineData("name;power_w;latitude\na;1.000;47,155", "could be 1 or 1000")]
    [InlineData("name\tpower_w\tlatitude\na\t1.000\t47,155", "could be 1 or 1000")]
    [InlineData("name,power_w\na,NaN", "line 2, column power_w: 'NaN' should be a number")]
    [InlineData("name,power_w\na,1.2.3", "should be a number")]
    [InlineData("name,power_w\na,6000", "'6000' is out of range; use -200 to 5000")]
    [InlineData(
        "title\nname,watts\na,1",
        "line 2 has no column 'power_w'; the table should start with a line such as name,power_w"
    )]
    public void ABadCellIsNamed(string table, string cause)
    {
        var error = Assert.Throws<InvalidDataException>(() => CsvRecords.Read(table, Layout)[0].Number("power_w", -200, 5000));
        Assert.Contains(cause, error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("utf-8", "\n")]
    [InlineData("utf-8", "\r\r\n")]
    [InlineData("utf-16", "\r\n")]
    [InlineData("latin1", "\r")]
    public void ALongTableIsStreamedWithItsLineNumbers(string encoding, string lineEnd)
    {
        const int Rows = 30_000;
        string text = "name,power_w\n" + string.Concat(Enumerable.Range(0, Rows).Select(i => $"\"Süd\n{i}\",{i}\n"));
        using var file = new MemoryStream(Encoding.GetEncoding(encoding).GetBytes(text.ReplaceLineEndings(lineEnd)));
        var records = CsvRecords.Read(file, Layout, _ => { });
        Assert.Equal(2, records.First().Line);
        Assert.True(file.Position < file.Length / 2);

        file.Position = 0;
        Assert.Equal(
            Enumerable.Range(0, Rows).Select(i => (2 + (2 * i), $"Süd\n{i}", (long?)i)),
            records.Select(record => (record.Line, record.RequiredWord("name"), record.Whole("power_w")))
        );
    }
}
