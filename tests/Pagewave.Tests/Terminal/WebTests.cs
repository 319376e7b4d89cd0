using System.Net;
using System.Net.Http.Headers;
using System.Text.Json.Nodes;
using Pagewave.Terminal;

namespace Pagewave.Tests.Terminal;

public sealed class WebTests
{
    internal const string Listen = "[http]\nlisten = '0'";

    [Theory]
    [InlineData("""{"to":[42,"123"],"text":"A&B <b>","priority":true,"hold":"10m","expire":"1h"}""")]
    [InlineData("to=42,+123&text=A%26B+%3Cb%3E&priority=true&hold=2031-01-01T01:10%2B01:00&expire=2031-01-01+01:10:00Z")]
    public async Task JsonAndFormsAreTakenAlike(string body)
    {
        await using var rig = await new Rig().StartAsync(Listen);
        Assert.Equal((HttpStatusCode.Accepted, """{"ids":[1,2]}"""), await PostAsync(rig, body));
        Assert.Equal(["pocsag1200 200008 Alpha A&B <b>", "pocsag1200 200009 Alpha A&B <b>"], rig.Gists());
        var hold = WatchedClock.Start.AddMinutes(10);
        Assert.Equal(new Handling { Priority = true, HoldUntil = hold, Expires = hold.AddHours(1) }, rig.Waiting()[0].Handling);
    }

    [Theory]
    [InlineData("to=9&text=x", 422, "no subscriber or group 9")]
    [InlineData("to=42&text=x&hold=1h&expire=2031-01-01T00:30Z", 422, "would expire")]
    [InlineData("to=42&message=x", 400, "'message' is unknown")]
    [InlineData("text=x", 400, "the field 'to'")]
    [InlineData("to=42&hold=noon", 400, "hold 'noon'")]
    [InlineData("""{"to":""", 400, "not valid JSON")]
    [InlineData("[1]", 400, "one JSON object")]
    [InlineData("to=42&text=x", 503, "try later")]
    public async Task RefusalsHaveAStatusAndAReason(string body, int status, string reason)
    {
        await using var rig = await new Rig().StartAsync($"{Listen}\n[limits]\nqueue = 1");
        await rig.PageAsync("42", "Fills the queue");
        var answer = await PostAsync(rig, body);
        Assert.Equal(status, (int)answer.Status);
        Assert.Contains(reason, (string?)JsonNode.Parse(answer.Body)?["error"], StringComparison.Ordinal);
    }

    [Fact]
    public async Task TheFormAndTheQueueNeedTheLoginAndShowNoText()
    {
        await using var rig = await new Rig().StartAsync($"{Listen}\n[[login]]\nuser = 'ann'\npassword = 'secret'");
        var cancel = TestContext.Current.CancellationToken;
        Assert.Equal(HttpStatusCode.Unauthorized, (await PostAsync(rig, "to=42")).Status);
        await rig.PageAsync("42", "Private", "LOGI ann secret", "LEVE 0");
        using var client = ClientOf(rig);
        client.DefaultRequestHeaders.Authorization = new AuthenticationHeaderValue("Bearer", "secret");
        Assert.Contains("<form", await client.GetStringAsync("", cancel), StringComparison.Ordinal);
        Assert.Contains("api/", await client.GetStringAsync("terminal.js", cancel), StringComparison.Ordinal);
        Assert.Equal(
            """{"waiting_count":1,"waiting":[{"id":1,"time":"2031-01-01T00:00:00Z","to":"42","state":"priority","""
                + "\"source\":\"snpp ann\",\"detail\":\"pocsag1200\"}],\"finished\":[]}",
            await client.GetStringAsync("api/queue", cancel)
        );
    }

    [Fact]
    public async Task AnotherSiteCannotPostAPage()
    {
        await using var rig = await new Rig().StartAsync(Listen);
        using var client = ClientOf(rig);
        client.DefaultRequestHeaders.Add("Origin", "http://elsewhere.example");
        using var content = new StringContent("to=42");
        using var response = await client.PostAsync("api/pages", content, TestContext.Current.CancellationToken);
        Assert.Equal(HttpStatusCode.Forbidden, response.StatusCode);
        Assert.Empty(rig.Waiting());
    }

    internal static async Task<(HttpStatusCode Status, string Body)> PostAsync(Rig rig, string body)
    {
        using var client = ClientOf(rig);
        using var content = new StringContent(body);
        using var response = await client.PostAsync("api/pages", content);
        return (response.StatusCode, await response.Content.ReadAsStringAsync());
    }

    private static HttpClient ClientOf(Rig rig) =>
        new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri($"http://{rig.Terminal.Listening["HTTP"]}/") };
}
