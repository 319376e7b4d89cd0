using Pagewave.Monitor.Outputs;

namespace Pagewave.Monitor.Sites;

/// <summary>The topics between sites and their central monitor. They name the site, for the broker's access rules.</summary>
internal static class SiteTopics
{
    /// <summary>From a site: a batch of pages.</summary>
    public static string Pages(Broker broker, string site) => $"{broker.Topic}/{site}/batch";

    /// <summary>To a site: the name of a batch that is now stored.</summary>
    public static string Stored(Broker broker, string site) => $"{broker.Topic}/{site}/stored";

    /// <summary>To all sites: the central monitor has connected, so there is no need to wait before trying again.</summary>
    public static string Ready(Broker broker) => $"{broker.Topic}/ready";

    public static string SiteOf(string topic) => topic.Split('/')[^2];
}
