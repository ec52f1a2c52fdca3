namespace HpcSweep.Storage;

/// <summary>Takes the outcome of a call on a <see cref="BlockingFileStream"/>, which has already finished.</summary>
internal static class Blocking
{
    public static void Finish(this Task task) => task.GetAwaiter().GetResult();

    public static void Finish(this ValueTask task) => task.AsTask().Finish();

    public static T Finish<T>(this Task<T> task) => task.GetAwaiter().GetResult();
}
