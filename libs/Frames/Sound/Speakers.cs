namespace Framewatch.Frames;

/// <summary>Loudspeakers, by the bits of WAVE's channel mask, which FFmpeg uses too. Bits with no name here are kept.</summary>
[Flags]
public enum Speakers : ulong
{
    None = 0,
    Left = 1,
    Right = 2,
    Centre = 4,
    LowFrequency = 8,
    BackLeft = 0x10,
    BackRight = 0x20,
    BackCentre = 0x100,
    SideLeft = 0x200,
    SideRight = 0x400,
    SecondLowFrequency = 1UL << 35,
    Surround = BackLeft | BackRight | BackCentre | SideLeft | SideRight,
}
