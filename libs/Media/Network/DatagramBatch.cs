using System.Net.Sockets;
using System.Runtime.InteropServices;

namespace Framewatch.Media;

/// <summary>A datagram, with what the kernel noted as it came in.</summary>
internal readonly ref struct Datagram(ReadOnlySpan<byte> bytes, TimeSpan arrival, uint dropsBefore)
{
    public ReadOnlySpan<byte> Bytes { get; } = bytes;

    /// <summary>The kernel's time, so that our own scheduling is not taken for jitter.</summary>
    public TimeSpan Arrival => arrival;

    /// <summary>How many the socket had dropped in all by then, which tells just where the holes lie.</summary>
    public uint DropsBefore => dropsBefore;
}

/// <summary>
/// Reads many datagrams in one system call, with Linux's <c>recvmmsg</c>. The layouts are those of 64-bit systems.
/// </summary>
internal sealed unsafe partial class DatagramBatch : IDisposable
{
    public const int Capacity = 32;

    private const int SocketLevel = 1;
    private const int TimestampNs = 35;
    private const int QueueOverflow = 40;
    private const int DontWait = 0x40;
    private const int ControlHeaderBytes = 16;
    private const int ControlBytes = 64;

    /// <summary>Room for the largest datagram. Pages that are never written cost nothing.</summary>
    private const int SlotBytes = 64 << 10;

    private readonly Message* messages = (Message*)NativeMemory.AllocZeroed(Capacity, (nuint)sizeof(Message));
    private readonly Slot* slots = (Slot*)NativeMemory.AllocZeroed(Capacity, (nuint)sizeof(Slot));
    private readonly byte* data = (byte*)NativeMemory.Alloc(Capacity, SlotBytes);

    public Datagram this[int index]
    {
        get
        {
            var (arrival, drops) = (TimeSpan.Zero, 0u);
            var control = new ReadOnlySpan<byte>(slots[index].Control, (int)messages[index].ControlLength);
            while (control.Length >= ControlHeaderBytes
                && MemoryMarshal.Read<int>(control) is >= ControlHeaderBytes and var length)
            {
                var value = control[ControlHeaderBytes..];
                switch (MemoryMarshal.Read<int>(control[12..]))
                {
                    case TimestampNs:
                        arrival = new TimeSpan(MemoryMarshal.Read<long>(value) * TimeSpan.TicksPerSecond
                            + MemoryMarshal.Read<long>(value[8..]) / TimeSpan.NanosecondsPerTick);
                        break;
                    case QueueOverflow:
                        drops = MemoryMarshal.Read<uint>(value);
                        break;
                }

                // Control messages are padded to a multiple of eight bytes.
                control = control[Math.Min(control.Length, length + 7 & ~7)..];
            }

            return new Datagram(new ReadOnlySpan<byte>(slots[index].Data, (int)messages[index].Length), arrival, drops);
        }
    }

    /// <summary>Asks the kernel to give each datagram its time of arrival and the socket's count of drops.</summary>
    public static void Prepare(Socket socket)
    {
        socket.SetRawSocketOption(SocketLevel, TimestampNs, BitConverter.GetBytes(1));
        socket.SetRawSocketOption(SocketLevel, QueueOverflow, BitConverter.GetBytes(1));
    }

    /// <summary>Takes the datagrams that are waiting, and tells how many.</summary>
    public int Receive(Socket socket)
    {
        for (var index = 0; index < Capacity; index++)
        {
            var slot = slots + index;
            slot->Data = data + index * SlotBytes;
            slot->Room = SlotBytes;
            messages[index] = new Message { Parts = slot, PartCount = 1, Control = slot->Control, ControlLength = ControlBytes };
        }

        return Math.Max(0, ReceiveMany((int)socket.Handle, messages, Capacity, DontWait, null));
    }

    public void Dispose()
    {
        NativeMemory.Free(messages);
        NativeMemory.Free(slots);
        NativeMemory.Free(data);
    }

    [LibraryImport("libc", EntryPoint = "recvmmsg")]
    private static partial int ReceiveMany(int socket, Message* messages, uint count, int flags, void* timeout);

    /// <summary>An <c>iovec</c>, and then room for the control messages.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private struct Slot
    {
        public byte* Data;
        public nuint Room;
        public fixed byte Control[ControlBytes];
    }

    /// <summary>An <c>mmsghdr</c>.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 64)]
    private struct Message
    {
        [FieldOffset(16)]
        public Slot* Parts;

        [FieldOffset(24)]
        public nuint PartCount;

        [FieldOffset(32)]
        public byte* Control;

        [FieldOffset(40)]
        public nuint ControlLength;

        [FieldOffset(56)]
        public uint Length;
    }
}
