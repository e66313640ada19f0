namespace Framewatch.Frames;

/// <summary>How Y, U and V are made from red, green and blue. The numbers are those of ITU-T H.273, here and below.</summary>
public enum ColourMatrix : byte
{
    Bt709 = 1,
    Unspecified = 2,
    Fcc = 4,
    Bt470Bg = 5,
    Bt601 = 6,
    Smpte240 = 7,
    Bt2020 = 9,
    Bt2020ConstantLuminance = 10,
}

/// <summary>The curve from a sample's value to light. All that are not named here are curves of SDR.</summary>
public enum ColourTransfer : byte
{
    Bt709 = 1,
    Unspecified = 2,
    Pq = 16,
    Hlg = 18,
}

/// <summary>Which red, green and blue are meant. Those of SD are so near to BT.709's that players show them alike.</summary>
public enum ColourPrimaries : byte
{
    Bt709 = 1,
    Unspecified = 2,
    Bt2020 = 9,
    DisplayP3 = 12,
}

/// <summary>What a picture's samples mean. Their range is part of its <see cref="PictureFormat"/>.</summary>
public readonly record struct ColourSpace(
    ColourMatrix Matrix,
    ColourTransfer Transfer = ColourTransfer.Unspecified,
    ColourPrimaries Primaries = ColourPrimaries.Unspecified)
{
    public static ColourSpace Unspecified => new(ColourMatrix.Unspecified);

    public bool IsHdr => Transfer is ColourTransfer.Pq or ColourTransfer.Hlg;

    public string MatrixName => Matrix switch
    {
        ColourMatrix.Bt709 => "bt709",
        ColourMatrix.Fcc => "fcc",
        ColourMatrix.Bt470Bg or ColourMatrix.Bt601 => "bt601",
        ColourMatrix.Smpte240 => "smpte240m",
        ColourMatrix.Bt2020 or ColourMatrix.Bt2020ConstantLuminance => "bt2020",
        _ => "unspecified",
    };

    public string TransferName => Transfer switch { ColourTransfer.Pq => "pq", ColourTransfer.Hlg => "hlg", _ => "sdr" };

    /// <summary>The shares of red and of blue in luma.</summary>
    public (double Red, double Blue) LumaWeights => Matrix switch
    {
        ColourMatrix.Bt709 => (0.2126, 0.0722),
        ColourMatrix.Fcc => (0.30, 0.11),
        ColourMatrix.Smpte240 => (0.212, 0.087),
        ColourMatrix.Bt2020 or ColourMatrix.Bt2020ConstantLuminance => (0.2627, 0.0593),
        _ => (0.299, 0.114),
    };

    /// <summary>From code points. One that is reserved or out of range is taken as unspecified.</summary>
    public static ColourSpace Of(int matrix, int transfer, int primaries)
    {
        return new((ColourMatrix)Code(matrix), (ColourTransfer)Code(transfer), (ColourPrimaries)Code(primaries));

        static int Code(int value) => value is > 0 and <= byte.MaxValue and not 3 ? value : 2;
    }

    /// <summary>Fills in what the source leaves open, as players do: BT.2020 for HDR, BT.709 above SD, else BT.601.</summary>
    public ColourSpace For(PictureFormat format)
    {
        var usual = IsHdr || Primaries == ColourPrimaries.Bt2020 ? ColourMatrix.Bt2020
            : format.Width >= 1280 || format.Height > 576 ? ColourMatrix.Bt709
            : ColourMatrix.Bt601;
        return new ColourSpace(
            Matrix != ColourMatrix.Unspecified && Enum.IsDefined(Matrix) ? Matrix : usual,
            Transfer,
            Primaries == ColourPrimaries.Unspecified && IsHdr ? ColourPrimaries.Bt2020 : Primaries);
    }

    public override string ToString() => IsHdr ? $"{MatrixName} {TransferName}" : MatrixName;
}
