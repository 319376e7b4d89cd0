using Microsoft.AspNetCore.Http;
using Pagewave.Hosting;

namespace Pagewave.Monitor.Web;

/// <summary>Limits how many requests of a kind are served at once. One more is refused without waiting.</summary>
internal sealed class Seats(int most, string what)
{
    private int _taken;

    public async Task ServeAsync(HttpContext context, Func<Task> serve)
    {
        try
        {
            if (Interlocked.Increment(ref _taken) > most)
            {
                context.Response.Headers.RetryAfter = "5";
                throw new RefusalException(
                    StatusCodes.Status503ServiceUnavailable,
                    $"there may be {most} {what} at once; try again"
                );
            }

            await serve();
        }
        finally
        {
            Interlocked.Decrement(ref _taken);
        }
    }
}
