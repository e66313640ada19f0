import "./prediction.css";
import { Page } from "../ui/Page";
import { BitrateCard } from "./BitrateCard";
import { LossCard } from "./LossCard";

export function PredictionPage() {
  return (
    <Page title="Prediction">
      <BitrateCard />
      <LossCard />
    </Page>
  );
}
