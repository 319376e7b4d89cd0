using Pagewave.Hosting;
using Pagewave.Terminal;
using Pagewave.Terminal.Queueing;

namespace Pagewave.Tests.Terminal;

public sealed class QueueTests
{
    [Fact]
    public async Task APageLeavesOnlyOnceItHasBeenSentAndOneCutMidAirGoesAgain()
    {
        const string Pagers = "id,address,mode,type\n42,200008,pocsag1200,alpha";
        await using var rig = await new Rig().StartAsync("", Pagers);
        await rig.PageAsync("42", "Whole");
        await rig.PageAsync("42", new string('x', 200));
        rig.Run(1.5);
        await rig.StartAsync("", Pagers);
        Assert.Equal([2], rig.Waiting().Select(item => item.Id));
        Assert.Equal(["Whole"], rig.Heard().Select(page => page.Text));
        rig.Run(4);
        await rig.UntilQueuedAsync(0);
        Assert.Equal(["Whole", new string('x', 200)], rig.Heard().Select(page => page.Text));
    }

    [Fact]
    public async Task HoldsAndExpiriesOutliveARestartAndUsageCountsThem()
    {
        const string Settings = "[limits]\nexpire_after = '1m'";
        await using var rig = await new Rig().StartAsync(Settings);
        await rig.PageAsync("42", "Stale");
        await rig.PageAsync("42", "Held", "HOLD 310101000205 +0000");
        await rig.PageAsync("crew", "1234", "EXPT 1");
        rig.Clock.Advance(TimeSpan.FromMinutes(2));
        await rig.StartAsync(Settings);
        rig.Run(4.9);
        Assert.DoesNotContain(rig.Heard(), page => page.Text is "Held" or "Stale");
        Assert.Matches(@"\n +2 .* 42 +held +snpp +pocsag1200, until 2031-01-01T00:02:05Z\n", Run(rig, "status"));
        rig.Run(10);
        await rig.UntilQueuedAsync(0);
        Assert.Equal(
            [
                "subscriber,sent,characters,expired,failed",
                "1001,1,4,0,0",
                "1002,1,4,0,0",
                "1003,1,4,0,0",
                "123,1,4,0,0",
                "2002,1,0,0,0",
                "42,1,4,1,0",
            ],
            Run(rig, "usage --csv --from 2031-01-01 --until 2031-01-01")
                .Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries)
        );
        Assert.Equal("", Run(rig, "usage --from 2031-01-02"));
        Assert.Matches(@"^0 waiting\n(.|\n)* 42 +expired ", Run(rig, "status"));
    }

    [Fact]
    public async Task WhatCannotBeWrittenIsNotAcknowledged()
    {
        await using var rig = await new Rig().StartAsync();
        using var sql = new Sql(rig["queue.db"]);
        sql.Script("CREATE TRIGGER broken BEFORE INSERT ON queue BEGIN SELECT raise(FAIL, 'no room'); END");
        using var peer = await rig.SnppAsync();
        Assert.Equal("250 250 421", await peer.CodesAsync("PAGE 42", "MESS Lost", "SEND"));
        Assert.Contains("no room", Assert.Single(rig.Reports), StringComparison.Ordinal);
        sql.Script("DROP TRIGGER broken");
        await rig.PageAsync("42", "Kept");
        Assert.Equal(["pocsag1200 200008 Alpha Kept"], rig.Gists());
        Assert.Equal(1, rig.Terminal.Queue.Count);
    }

    [Fact]
    public async Task ASecondTerminalCannotServeTheSameQueue()
    {
        await using var rig = await new Rig().StartAsync();
        Shell
            .Run([], "terminal --snpp 0 -o - --db", rig["queue.db"], "--subscribers", rig["subscribers.csv"])
            .AssertFailure("another pagewave is serving it");
    }

    /// <summary>The tables and rows are written out, so that no later change to the program can change them too.</summary>
    [Fact]
    public void AQueueOfVersionOneOpens()
    {
        using var scratch = new Scratch();
        using (var sql = new Sql(scratch["old.db"]))
        {
            sql.Script(
                """
                PRAGMA application_id = 1347900497; PRAGMA user_version = 1;
                CREATE TABLE queue (id INTEGER PRIMARY KEY AUTOINCREMENT, accepted, priority, hold_until, expires, subscribers,
                    source, characters, page, collapse, packet);
                CREATE TABLE history (place INTEGER PRIMARY KEY, id, finished, outcome, recipient, source, reason);
                CREATE TABLE usage (subscriber, day, sent, characters, expired, failed, PRIMARY KEY (subscriber, day));
                CREATE TABLE serials (link TEXT PRIMARY KEY, serial);
                INSERT INTO queue VALUES
                    (7, 1000, 1, 2000, 3000, 'a b', 'snpp', 2,
                        '{"mode":"flex6400","address":0,"recipients":[16,32],"type":"alpha","text":"Hi"}', 4, NULL),
                    (8, 1000, 0, NULL, NULL, '', 'tnpp 0001', 0, NULL, NULL,
                        x'0130303032303830303031303102417041414043303132333435363748454C4C4F030EFC');
                INSERT INTO history VALUES (1, 6, 5000, 'expired', 'a', 'tap', 'late');
                INSERT INTO usage VALUES ('a', '2030-01-31', 3, 40, 1, 0);
                """
            );
        }

        using var store = QueueStore.OpenExisting(scratch["old.db"]);
        var page = Assert.IsType<QueuedPage>(store.Waiting()[0]);
        Assert.Equal(("flex6400 0 Alpha Hi", 4, "a b"), (Pages.Gist(page.Page), page.Collapse, page.To));
        var epoch = DateTimeOffset.UnixEpoch;
        Assert.Equal(
            new Handling
            {
                Priority = true,
                HoldUntil = epoch.AddSeconds(2),
                Expires = epoch.AddSeconds(3),
            },
            page.Handling
        );
        Assert.Equal("node 0002", store.Waiting()[1].To);
        Assert.Equal([new FinishedItem(6, epoch.AddSeconds(5), Outcome.Expired, "a", "tap", "late")], store.History(9));
        Assert.Equal([new Usage("a", 3, 40, 1, 0)], store.UsageIn(DateOnly.MinValue, DateOnly.MaxValue));
    }

    private static string Run(Rig rig, string words) => Shell.Run([], $"terminal {words} --db", rig["queue.db"]).Output;
}
