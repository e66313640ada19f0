namespace Framewatch.Server.Storage;

/// <summary>A row that retention removes by its age and size.</summary>
internal interface IRetained
{
    DateTimeOffset Start { get; }

    /// <summary>About what it takes on disk.</summary>
    int Bytes { get; }
}
