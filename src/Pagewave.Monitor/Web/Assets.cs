using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;

namespace Pagewave.Monitor.Web;

/// <summary>The web page's files, which are embedded in this library.</summary>
internal static class Assets
{
    public static void Map(IEndpointRouteBuilder routes)
    {
        var library = typeof(Assets).Assembly;
        foreach (string name in library.GetManifestResourceNames())
        {
            using var file = new StreamReader(library.GetManifestResourceStream(name) ?? Stream.Null);
            string text = file.ReadToEnd();
            string mediaType = Path.GetExtension(name) switch
            {
                ".html" => "text/html",
                ".css" => "text/css",
                ".js" => "text/javascript",
                _ => "image/svg+xml",
            };
            routes.MapGet(name == "index.html" ? "/" : $"/{name}", context => context.AnswerAsync(mediaType, text));
        }
    }
}
