using System.Runtime.InteropServices;
using System.Text;
using Framewatch.Media;

namespace Framewatch.Cli;

/// <summary>A regular file, the same by whichever name or link it is reached. The numbers are those of Linux's headers.</summary>
internal readonly record struct DiskFile(ulong Device, ulong Inode)
{
    private const int StandardInput = 0;
    private const int WorkingFolder = -100;
    private const int EmptyPath = 0x1000;
    private const int TypeAndInode = 0x101;
    private const int TypeBits = 0xF000;
    private const int Regular = 0x8000;

    /// <summary>Null for a pipe, a device, a folder or a missing file.</summary>
    public static DiskFile? At(string path) => Find(WorkingFolder, path, flags: 0);

    /// <summary>The file behind an input, if it has one; for <c>-</c>, the one that the shell put there.</summary>
    public static DiskFile? Behind(MediaInput input) =>
        input.Location == "-" ? Find(StandardInput, "", EmptyPath) : At(input.FilePath);

    /// <summary>Whether the input's bytes come only once, as those of standard input and of a named pipe do.</summary>
    public static bool IsPipe(MediaInput input) =>
        input.Location == "-" || (File.Exists(input.FilePath) && At(input.FilePath) is null);

    /// <summary>Calls access(2), with R_OK = 4 and W_OK = 2. Opening the file could disturb a device or end a pipe.</summary>
    public static bool Allows(string path, FileAccess access) =>
        Access(Native(path), (access.HasFlag(FileAccess.Read) ? 4 : 0) | (access.HasFlag(FileAccess.Write) ? 2 : 0)) == 0;

    private static DiskFile? Find(int folder, string path, int flags)
    {
        // A 'struct statx' has the mode at byte 28, the inode at 32 and the device at 136, on every processor.
        var found = new byte[256];
        return Status(folder, Native(path), flags, TypeAndInode, found) == 0
            && (BitConverter.ToUInt16(found, 28) & TypeBits) == Regular
            ? new DiskFile(BitConverter.ToUInt64(found, 136), BitConverter.ToUInt64(found, 32))
            : null;
    }

    private static byte[] Native(string path) => Encoding.UTF8.GetBytes(path + '\0');

    [DllImport("libc", EntryPoint = "statx")]
    private static extern int Status(int folder, byte[] path, int flags, int wanted, [Out] byte[] found);

    [DllImport("libc", EntryPoint = "access")]
    private static extern int Access(byte[] path, int mode);
}
