using Pagewave.Hosting;

namespace Pagewave.Tests.Hosting;

public sealed class DatabaseTests : IDisposable
{
    private static readonly Schema First = new("list", 7, ["CREATE TABLE items (name TEXT); INSERT INTO items VALUES ('kept')"]);
    private static readonly Schema Second = First with { Migrations = [.. First.Migrations, "ALTER TABLE items ADD size"] };

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void AnOldFileIsMigratedAndANewerOneRefused()
    {
        Database.Open(_scratch["a.db"], First).Dispose();
        using var database = Database.Open(_scratch["a.db"], Second);
        using var sql = database.Connect();
        Assert.Equal("kept", sql.Text("SELECT name FROM items WHERE size IS NULL"));
        AssertRefused("a newer Pagewave", () => Database.Open(_scratch["a.db"], First));
    }

    [Fact]
    public void AFailedMigrationLeavesTheVersionBeforeIt()
    {
        var broken = First with { Migrations = [.. First.Migrations, "DELETE FROM items; SELECT * FROM nothing_here"] };
        AssertRefused("nothing_here", () => Database.Open(_scratch["a.db"], broken));
        using var database = Database.Open(_scratch["a.db"], First);
        using var sql = database.Connect();
        Assert.Equal(1, sql.Whole("SELECT count(*) FROM items"));
    }

    [Fact]
    public void OtherFilesAreLeftAlone()
    {
        Database.Open(_scratch["a.db"], First).Dispose();
        AssertRefused("not a Pagewave list", () => Database.Open(_scratch["a.db"], First with { ApplicationId = 8 }));
        File.WriteAllText(_scratch["notes"], "These are my notes.");
        AssertRefused("not a database", () => Database.Open(_scratch["notes"], First));
        Assert.Equal("These are my notes.", File.ReadAllText(_scratch["notes"]));
        AssertRefused("cannot be opened", () => Database.Open(_scratch["no/a.db"], First));
    }

    [Fact]
    public void OnlyOneServerClaimsAFile()
    {
        using var first = Database.Open(_scratch["a.db"], First);
        using var second = Database.Open(_scratch["a.db"], First);
        first.Claim();
        AssertRefused("another pagewave", second.Claim);
        first.Dispose();
        second.Claim();
    }

    [Fact]
    public void ABackupHoldsWhatWasCommittedAndOverwritesNothing()
    {
        using var database = Database.Open(_scratch["a.db"], First);
        using var writer = database.Connect();
        writer.Execute("INSERT INTO items VALUES (?1)", "committed");
        writer.Transaction(() =>
        {
            writer.Execute("INSERT INTO items VALUES (?1)", "under way");
            database.Backup(_scratch["copy.db"]);
        });

        using var copy = Database.Open(_scratch["copy.db"], First);
        using var reader = copy.Connect();
        Assert.Equal(["kept", "committed"], reader.Query("SELECT name FROM items", row => row.GetString(0)));
        AssertRefused("exists already", () => database.Backup(_scratch["a.db"]));
    }

    private static void AssertRefused(string cause, Action action) =>
        Assert.Contains(cause, Assert.Throws<IOException>(action).Message, StringComparison.Ordinal);
}
