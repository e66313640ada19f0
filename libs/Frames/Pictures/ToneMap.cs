namespace Framewatch.Frames;

/// <summary>
/// Takes HDR to SDR. Signals run from 0 for black to 1 for the peak. Light is relative to the white of graphics and
/// paper, which ITU-R BT.2408 puts at 203 cd/m², so SDR material that was carried as HDR comes out as it went in.
/// </summary>
public static class ToneMap
{
    /// <summary>HLG's system gamma, less 1, for a screen of 1000 cd/m².</summary>
    private const double HlgGammaExcess = 0.2;

    private const double White = 203;
    private const double Peak = 1000;

    /// <summary>That of an SDR screen, by ITU-R BT.1886.</summary>
    private const double Gamma = 2.4;

    /// <summary>The SDR signal above which highlights are compressed, so that <see cref="Peak"/> just fits.</summary>
    private const double Knee = 0.85;

    /// <summary>The SDR signal for a grey of this signal.</summary>
    public static double GreyToSdr(ColourTransfer transfer, double signal)
    {
        var light = ToLight(transfer, signal);
        return ToSdr(transfer, transfer == ColourTransfer.Hlg ? light * HlgGain(light) : light);
    }

    /// <summary>The curves of ITU-R BT.2100. HLG's result is the scene's light, which <see cref="HlgGain"/> completes.</summary>
    public static double ToLight(ColourTransfer transfer, double signal)
    {
        signal = Math.Clamp(signal, 0, 1);
        switch (transfer)
        {
            case ColourTransfer.Pq:
                var power = Math.Pow(signal, 1 / 78.84375);
                return 10_000 / White * Math.Pow(Math.Max(power - 0.8359375, 0) / (18.8515625 - 18.6875 * power), 1 / 0.15930176);
            case ColourTransfer.Hlg:
                return signal <= 0.5 ? signal * signal / 3 : (Math.Exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12;
            default:
                return Math.Pow(signal, Gamma);
        }
    }

    /// <summary>The factor from a scene's light to the screen's, where the scene has this luminance.</summary>
    public static double HlgGain(double luminance) => Peak / White * Math.Pow(luminance, HlgGammaExcess);

    /// <summary>The SDR signal for light from a source of this transfer.</summary>
    public static double ToSdr(ColourTransfer transfer, double light)
    {
        var signal = Math.Pow(Math.Max(light, 0), 1 / Gamma);
        if (signal > Knee && transfer is ColourTransfer.Pq or ColourTransfer.Hlg)
        {
            // Reinhard's curve with a white point: it leaves the knee at a slope of 1, and reaches 1 at the peak.
            var above = (signal - Knee) / (1 - Knee);
            var peak = (Math.Pow(Peak / White, 1 / Gamma) - Knee) / (1 - Knee);
            signal = Knee + (1 - Knee) * above * (1 + above / (peak * peak)) / (1 + above);
        }

        return Math.Min(signal, 1);
    }
}
