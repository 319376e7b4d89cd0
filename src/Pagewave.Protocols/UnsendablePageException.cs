namespace Pagewave.Protocols;

/// <summary>A page that its protocol cannot carry. The message names the reason.</summary>
public sealed class UnsendablePageException : Exception
{
    internal UnsendablePageException(Page page, string reason)
        : base(reason) => Page = page;

    /// <summary>The page that was refused.</summary>
    public Page Page { get; }
}
